package format

import (
	"io"

	"github.com/waymark/waymark/store/format/internal/table"
)

// WriteCSV writes rows so that a spreadsheet takes no cell for a formula.
func WriteCSV(w io.Writer, rows [][]string) error { return table.WriteCSV(w, rows) }
