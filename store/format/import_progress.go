package format

import (
	"fmt"
)

// Progress says how far the reading of a source has come.
type Progress struct {
	File  string `json:"file"`  // the one that is being read
	Files int    `json:"files"` // how many have been begun
	Rows  int    `json:"rows"`  // how many rows of lists have been read
}

// String says how far the reading is, as in "file 3, row 1200: old.csv".
func (p Progress) String() string {
	text := fmt.Sprintf("file %d", p.Files)
	if p.Rows > 0 {
		text += fmt.Sprintf(", row %d", p.Rows)
	}
	return text + ": " + p.File
}

// reportProgress tells Options.Progress which file is being read, and adds rows
// to the count of those read.
func (r *reader) reportProgress(file string, rows int) {
	if file != r.progress.File {
		r.progress.File = file
		r.progress.Files++
	}
	r.progress.Rows += rows
	if r.opts.Progress != nil {
		r.opts.Progress(r.progress)
	}
}
