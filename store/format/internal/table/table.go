// Package table reads and writes rows of cells: CSV and its kin, Apache's
// RewriteMap text, and XLSX workbooks.
//
// It knows nothing of what the cells mean. Reading tells the format by the
// bytes, trims each cell and drops blank rows, so that a file reads the same
// however it was saved. Writing keeps each cell from being taken for a formula.
package table

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/waymark/waymark/store/format/internal/text"
)

// The limits on one file.
const (
	MaxRows    = 500_000
	maxColumns = 256
	maxCells   = 20 * MaxRows
)

// ErrTooLarge is wrapped by the error for a file that is past a limit.
var ErrTooLarge = errors.New("the list is too large")

// A Kind is a format of tables.
type Kind int

// The kinds.
const (
	Delimited  Kind = iota
	RewriteMap      // its rows have a key, a value and perhaps a status
	Sheet
)

// A Table is a text file, or one sheet of a workbook.
type Table struct {
	Kind     Kind
	Name     string // of a sheet
	Rows     []Row
	Warnings []text.Warning
}

// A Row has at least one cell that is not empty.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns the cell in a column, or "" if the row has no such column.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Hints help to tell how a text file is split into cells.
type Hints struct {
	MaybeRewriteMap bool // its name allows it to be a RewriteMap
	IsHeader        func(cells []string) bool
	IsAddress       func(cell string) bool
}

// Read returns the tables in a file.
func Read(ctx context.Context, data []byte, hints Hints) ([]Table, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New("this is an old Excel file, or one with a password: save it as .xlsx or .csv, with no password")
	}
	file, err := text.Decode(data, "")
	if err != nil {
		return nil, err
	}
	if at := strings.IndexByte(file.Text, 0); at >= 0 {
		return nil, file.Errorf(at, "the file is not text: save the list as .csv or .xlsx")
	}
	file.Text = strings.TrimSuffix(file.Text, "\x1A") // DOS's end of file
	t, err := readText(file, hints)
	t.Warnings = append(file.Warnings, t.Warnings...)
	return []Table{t}, err
}

// Trim takes spaces of every kind off a cell, the invisible ones too.
func Trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
}

var errTooManyCells = fmt.Errorf("%w: it has more than %d rows or %d cells, so split it into several files", ErrTooLarge, MaxRows, maxCells)

// A budget counts what has been read of one file.
type budget struct{ rows, cells int }

// add appends a row to a table, unless it is blank.
func (b *budget) add(t *Table, line int, cells []string) error {
	cells = slices.Clone(cells)
	used := 0
	for i := range cells {
		if cells[i] = Trim(cells[i]); cells[i] != "" {
			used = i + 1
		}
	}
	if used == 0 {
		return nil
	}
	b.rows++
	b.cells += min(len(cells), maxColumns)
	switch {
	case used > maxColumns:
		return tooWide(line)
	case b.rows > MaxRows || b.cells > maxCells:
		return errTooManyCells
	case len(cells) > maxColumns:
		cells = slices.Clone(cells[:maxColumns])
	}
	t.Rows = append(t.Rows, Row{line, cells})
	return nil
}

func tooWide(line int) error {
	return fmt.Errorf("%w: line %d has more than %d columns", ErrTooLarge, line, maxColumns)
}
