package shorturls

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

// SheetTemplate is a CSV file to fill in. Its first line tells Excel the separator,
// which otherwise depends on the computer's language.
const SheetTemplate = "sep=,\r\nPeople type,It opens,From,Until\r\n"

// A SheetFile is an uploaded spreadsheet, as the text that [ReadSheet] reads.
type SheetFile struct {
	Text  string   // Its lines have the numbers of the first sheet's rows.
	Notes []string // sentences on what is skipped, or guessed
}

// ReadSheetFile reads a CSV file or a workbook. Of a workbook it takes each sheet that
// has a header or, if none has, the first. An error is meant for the user.
func ReadSheetFile(ctx context.Context, name string, data []byte) (SheetFile, error) {
	rows, notes, err := format.ReadSheetRows(ctx, name, data, isHeaderRow)
	if err != nil {
		return SheetFile{}, err
	}
	if len(rows) == 0 {
		return SheetFile{}, store.Errorf(store.Invalid,
			"%s has no rows: give each short URL a row, with what it opens", name)
	}
	var file SheetFile
	for _, note := range notes[:min(len(notes), maxSheetNotes)] {
		file.Notes = append(file.Notes, fmt.Sprintf("Row %d: %s", note.Line, note.Message))
	}
	sheets := splitSheets(rows)
	anyHasHeader := slices.ContainsFunc(sheets, hasHeader)
	var lines []string
	for i, sheet := range sheets {
		if !hasHeader(sheet) && (anyHasHeader || i > 0) {
			note := fmt.Sprintf("The sheet “%s” has no header, and is skipped.", sheet[0].Sheet)
			file.Notes = append(file.Notes, note)
			continue
		}
		if len(lines)+sheet[len(sheet)-1].Line > maxSheetLines {
			return SheetFile{}, errSheetTooLarge
		}
		lines = append(lines, linesOf(sheet)...)
	}
	file.Text = strings.Join(lines, "\n")
	if len(file.Text) > maxSheetBytes {
		return SheetFile{}, errSheetTooLarge
	}
	return file, nil
}

func isHeaderRow(cells []string) bool { return headerOf(cells) != nil }

func hasHeader(sheet []format.SheetRow) bool {
	return slices.ContainsFunc(sheet, func(row format.SheetRow) bool { return isHeaderRow(row.Cells) })
}

func splitSheets(rows []format.SheetRow) [][]format.SheetRow {
	var sheets [][]format.SheetRow
	for i, row := range rows {
		if i == 0 || row.Sheet != rows[i-1].Sheet {
			sheets = append(sheets, nil)
		}
		sheets[len(sheets)-1] = append(sheets[len(sheets)-1], row)
	}
	return sheets
}

// linesOf writes a sheet as a spreadsheet copies it: with its blank rows, with each row
// as wide as the widest, and with dates in place of their numbers.
func linesOf(sheet []format.SheetRow) []string {
	width := 0
	for _, row := range sheet {
		width = max(width, len(row.Cells))
	}
	lines := make([]string, sheet[len(sheet)-1].Line)
	var above *header
	for _, row := range sheet {
		cells := make([]string, width)
		copy(cells, row.Cells)
		if h := headerOf(cells); h != nil {
			above = h
		}
		kinds := guessColumns(cells)
		if above != nil {
			kinds = above.columns
		}
		for i, kind := range kinds[:min(len(kinds), len(row.Cells))] {
			if kind == fromColumn || kind == untilColumn {
				cells[i] = row.Date(i)
			}
		}
		lines[row.Line-1] = joinCells(cells)
	}
	return lines
}

// IsSheetFile reports whether a file is a spreadsheet of short URLs. A list that gives
// pages their aliases and vanity paths is not, and is for package format to import.
func IsSheetFile(ctx context.Context, tree *resolver.Tree, name string, data []byte) bool {
	all, _, err := format.ReadSheetRows(ctx, name, data, isHeaderRow)
	if err != nil {
		return false
	}
	const sampledRows = 50
	var rows []format.SheetRow
	for _, sheet := range splitSheets(all) {
		rows = append(rows, sheet[:min(len(sheet), sampledRows)]...)
	}
	isPage := func(cell string) bool {
		path := strings.TrimSuffix(strings.TrimSuffix(cell, "/"), ".html")
		return resolver.CheckPath(path) == nil && tree.Node(path) != nil
	}
	anyCell := func(fits func(cell string) bool) bool {
		return slices.ContainsFunc(rows, func(row format.SheetRow) bool { return slices.ContainsFunc(row.Cells, fits) })
	}
	hasTitle := func(start string) bool {
		return anyCell(func(cell string) bool {
			word := strings.TrimPrefix(lettersOf(cell), "sling")
			return !strings.Contains(cell, "/") && strings.HasPrefix(word, start)
		})
	}
	switch {
	case hasTitle("alias"), hasTitle("vanity") && anyCell(isPage):
		return false
	case hasHeader(rows):
		return true
	}
	return slices.ContainsFunc(rows, func(row format.SheetRow) bool {
		return shortURLStart().MatchString(row.Cells[0]) && !isPage(row.Cells[0])
	})
}

// shortURLStart matches the beginning of a URL or a path.
var shortURLStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:https?://)?(?:[\pL\d.-]+\.\pL+)?/[\pL\d]`)
})
