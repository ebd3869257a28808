package format

import (
	"errors"
	"fmt"

	"github.com/waymark/waymark/store"
)

// Blame puts the file and line before a refusal of the import's operations, if
// it is about a node that the files describe. Any other error stays as it is.
func (imp *Import) Blame(err error) error {
	refusal, ok := errors.AsType[*store.Error](err)
	if !ok || refusal.Path == "" || refusal.Path[0] != '/' {
		return err
	}
	blamed := *refusal
	switch file, line := imp.placeOf(refusal.Path); {
	case line > 0:
		blamed.Message = fmt.Sprintf("%s: line %d: %s", file, line, refusal.Message)
	case file != "":
		blamed.Message = file + ": " + refusal.Message
	}
	return &blamed
}

// String says how far the reading is, as in "file 3, row 1200: old.csv".
func (p Progress) String() string {
	text := fmt.Sprintf("file %d", p.Files)
	if p.Rows > 0 {
		text += fmt.Sprintf(", row %d", p.Rows)
	}
	return text + ": " + p.File
}
