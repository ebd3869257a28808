package table

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzCellsComeBack(f *testing.F) {
	f.Add("=1+1", `a "b", c`, "'@é\nx;y")
	f.Fuzz(func(t *testing.T, a, b, c string) {
		rows := [][]string{{"first", "second"}, {"x", Trim(a)}, {Trim(b), Trim(c), "y"}}
		if all := a + " " + b + " " + c; !utf8.ValidString(all) || strings.ContainsAny(all, "\x00\r") {
			return
		}
		var file bytes.Buffer
		if err := WriteCSV(&file, rows); err != nil {
			t.Fatal(err)
		}
		tables, err := Read(t.Context(), file.Bytes(), Hints{
			IsHeader:  func(cells []string) bool { return slices.Equal(cells, rows[0]) },
			IsAddress: func(string) bool { return false },
		})
		if err != nil || !slices.EqualFunc(tables[0].Rows, rows, func(row Row, want []string) bool { return slices.Equal(row.Cells, want) }) {
			t.Errorf("%q comes back as %+v, %v", rows, tables, err)
		}
	})
}
