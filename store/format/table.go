package format

import (
	"context"
	"io"
	"iter"
	"slices"

	"github.com/waymark/waymark/store/format/internal/table"
)

// WriteCSV writes rows as CSV, so that a spreadsheet takes no cell for a formula.
func WriteCSV(w io.Writer, rows [][]string) error { return table.WriteCSV(w, rows) }

// StreamCSV is [WriteCSV] for rows that are made one at a time. It iterates over
// them twice, since the file begins with a byte-order mark if any is not ASCII.
func StreamCSV(w io.Writer, rows iter.Seq[[]string]) error { return table.StreamCSV(w, rows) }

// readTables parses a CSV file, a RewriteMap or a workbook, and returns the
// tables that have rows. The name is for errors.
func readTables(ctx context.Context, name string, data []byte, hints table.Hints) ([]table.Table, error) {
	tables, err := table.Read(ctx, data, hints)
	if err != nil {
		return nil, fileError(name, err)
	}
	for i := range tables {
		tables[i].Rows = slices.DeleteFunc(tables[i].Rows, table.Row.IsComment)
	}
	return slices.DeleteFunc(tables, func(t table.Table) bool { return len(t.Rows) == 0 }), nil
}
