package table

import (
	"errors"
	"fmt"
	"slices"
)

// The limits on one file.
const (
	MaxRows    = 500_000
	maxColumns = 256
	maxCells   = 20 * MaxRows
)

// ErrTooLarge is wrapped by the error for a file that is past a limit.
var ErrTooLarge = errors.New("the list is too large")

var errTooManyCells = fmt.Errorf("%w: it has more than %d rows or %d cells, so split it into several files",
	ErrTooLarge, MaxRows, maxCells)

func tooWide(line int) error {
	return fmt.Errorf("%w: line %d has more than %d columns", ErrTooLarge, line, maxColumns)
}

// A rowCounter counts the rows and cells read from one file, to enforce the limits.
type rowCounter struct{ rows, cells int }

// addRow appends a trimmed copy of a row to a table, unless the row is blank.
func (c *rowCounter) addRow(t *Table, line int, cells []string) error {
	cells = slices.Clone(cells)
	width := 0 // up to the last cell that is not empty
	for i := range cells {
		cells[i] = Trim(cells[i])
		if cells[i] != "" {
			width = i + 1
		}
	}
	if width == 0 {
		return nil
	}
	c.rows++
	c.cells += min(len(cells), maxColumns)
	switch {
	case width > maxColumns:
		return tooWide(line)
	case c.rows > MaxRows || c.cells > maxCells:
		return errTooManyCells
	case len(cells) > maxColumns:
		cells = slices.Clone(cells[:maxColumns]) // The copy lets the blank cells be freed.
	}
	t.Rows = append(t.Rows, Row{Line: line, Cells: cells})
	return nil
}
