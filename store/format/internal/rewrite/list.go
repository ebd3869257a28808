// Package rewrite holds what the readers of other servers' redirects share: their
// regular expressions, targets with variables, host names, and the rules that are
// no redirects but keep requests from later ones.
//
// A reader fills a [List] with rows in the order in which its server tries them.
// A rule that cannot be imported is a row too, with the reason in its Skip.
package rewrite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/table"
)

// QueryDropped is the warning for a row that asks to drop the visitor's query.
const QueryDropped = "The row drops the visitor's query string, but Sling always adds it to the target."

// A List is the redirects of one file. Its zero value is empty.
type List struct {
	Rows  []redirect.Row
	Notes []string // sentences about the whole file
	Err   error    // the limit that the file is past, if any

	comparisons int // of rows with exceptions, so far
}

// Add appends rows. Of those that match a request, the first one answers it.
func (l *List) Add(rows ...redirect.Row) {
	if len(l.Rows)+len(rows) > table.MaxRows {
		l.Err = fmt.Errorf("%w: it has more than %d redirects, so split it into several files",
			table.ErrTooLarge, table.MaxRows)
		return
	}
	for _, row := range rows {
		row.FirstWins = true
		l.Rows = append(l.Rows, row)
	}
}

// AddSkipped adds a line that is not imported, with the reason.
func (l *List) AddSkipped(line int, format string, args ...any) {
	l.Add(redirect.Row{Line: line, Skip: fmt.Errorf(format, args...)})
}

// AddInclude adds a line that includes another file, which is never opened.
func (l *List) AddInclude(line int, file string) {
	l.AddSkipped(line, "the file %.200s is not read: import it too, if it has redirects", file)
}

// Note adds a sentence about the whole file, unless it has that already.
func (l *List) Note(sentence string) {
	if !slices.Contains(l.Notes, sentence) {
		l.Notes = append(l.Notes, sentence)
	}
}

// AddSlashVariants follows each wanted row of a single path with one
// for that path with a final slash, or without it. It is for tools that take the
// two alike. A file name gets none, nor does a variant that is a source or the target.
func (l *List) AddSlashVariants(wanted func(redirect.Row) bool) {
	rows := l.Rows
	sources := map[string]bool{}
	for _, row := range rows {
		sources[fmt.Sprint(row.Origins, row.Source)] = true
	}
	l.Rows = nil
	for _, row := range rows {
		l.Add(row)
		if row.Skip != nil || row.Match != redirect.Exact || !wanted(row) {
			continue
		}
		variant := row
		variant.Source = toggleFinalSlash(row.Source)
		variant.Warnings = nil
		isListed := sources[fmt.Sprint(row.Origins, variant.Source)]
		if !isListed && variant.Source != row.Target {
			l.Add(variant)
		}
	}
}

// toggleFinalSlash leaves the root, a file name and a source with a query as they are.
func toggleFinalSlash(source string) string {
	lastSegment := source[strings.LastIndexByte(source, '/')+1:]
	switch {
	case source == "/" || strings.Contains(source, "?") || strings.Contains(lastSegment, "."):
		return source
	case lastSegment == "":
		return strings.TrimSuffix(source, "/")
	}
	return source + "/"
}

// Skip gives a row a reason why it is not imported, unless it has one.
func Skip(row *redirect.Row, format string, args ...any) {
	row.Skip = cmp.Or(row.Skip, fmt.Errorf(format, args...))
}

// Warn adds a warning to a row, and to no copy of it.
func Warn(row *redirect.Row, format string, args ...any) {
	row.Warnings = append(slices.Clip(row.Warnings), fmt.Sprintf(format, args...))
}
