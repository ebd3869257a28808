package format

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/table"
)

// isListFile reports whether a file has the extension of a list.
func isListFile(name string) bool {
	extensions := []string{".csv", ".tsv", ".tab", ".txt", ".map", ".xlsx", ".xlsm", ".xls"}
	return slices.Contains(extensions, strings.ToLower(path.Ext(name)))
}

func (r *reader) readList(in Input, file string) error {
	data, err := r.readFile(in, file)
	if err != nil {
		return err
	}
	return r.readListData(in.displayName(file), file, data)
}

// readListData parses a list, and keeps it for addLists. It takes bytes that are
// read already, since a pipe gives them only once.
func (r *reader) readListData(name, file string, data []byte) error {
	tables, err := readTables(r.ctx, name, data, table.Hints{
		MaybeRewriteMap: slices.Contains([]string{".txt", ".map", ""}, strings.ToLower(path.Ext(file))),
		IsHeader:        isHeader,
		IsAddress:       redirect.IsAddress,
		Budget:          r.budget,
	})
	if err != nil {
		return err
	}
	if len(tables) == 0 {
		return fileError(name, errors.New("the list is empty: give each redirect a row, with its source and its target"))
	}
	for _, t := range tables {
		r.reportProgress(name, len(t.Rows))
	}
	r.lists = append(r.lists, listFile{name: name, tables: tables})
	return nil
}
