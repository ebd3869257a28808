package table

import (
	"encoding/csv"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// WriteCSV writes rows as CSV. See [StreamCSV].
func WriteCSV(w io.Writer, rows [][]string) error { return StreamCSV(w, slices.Values(rows)) }

// StreamCSV writes rows as CSV, holding one row in memory at a time. An
// apostrophe keeps a cell from being a formula. If the text is more than ASCII,
// a byte-order mark tells Excel so; to find that out, rows is iterated twice.
func StreamCSV(w io.Writer, rows iter.Seq[[]string]) error {
	if needsByteOrderMark(rows) {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return err
		}
	}
	out := csv.NewWriter(w)
	var escaped []string
	for row := range rows {
		escaped = escaped[:0]
		for _, cell := range row {
			escaped = append(escaped, escapeFormula(cell))
		}
		if err := out.Write(escaped); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func needsByteOrderMark(rows iter.Seq[[]string]) bool {
	hasMultiByteRune := func(cell string) bool { return utf8.RuneCountInString(cell) < len(cell) }
	for row := range rows {
		if slices.ContainsFunc(row, hasMultiByteRune) {
			return true
		}
	}
	return false
}

// looksLikeFormula reports whether a spreadsheet would take a cell for a
// formula. It ignores leading apostrophes, so that a cell which merely looks
// escaped is escaped too, and reads back unchanged.
func looksLikeFormula(cell string) bool {
	return strings.IndexAny(strings.TrimLeft(cell, "'"), "=+-@") == 0
}

func escapeFormula(cell string) string {
	if looksLikeFormula(cell) {
		return "'" + cell
	}
	return cell
}

// unescapeFormula undoes escapeFormula.
func unescapeFormula(cell string) string {
	if strings.HasPrefix(cell, "'") && looksLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}
