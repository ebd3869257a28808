package jsonlist

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/store/format/internal/table"
	"github.com/waymark/waymark/store/format/internal/text"
)

// maxKeys is the most different keys in the objects of one list.
const maxKeys = 64

// sourceTitle is the title of the column that an object's keys fill.
const sourceTitle = "source"

// addPairs adds an object whose keys are sources. Each value is a target, or an
// object with one.
func (f *File) addPairs(pairs value) {
	targetTitle := "target"
	for _, title := range []string{"destination", "to", "redirect"} {
		if slices.ContainsFunc(pairs.children, func(pair value) bool { return !pair.get(title).isEmpty() }) {
			targetTitle = title // The targets of both kinds share a column.
		}
	}
	items := make([]value, len(pairs.children))
	for i, pair := range pairs.children {
		members := pair.children
		if pair.kind != object {
			members = []value{{key: targetTitle, text: pair.cell()}}
		}
		source := value{key: sourceTitle, text: pair.key}
		items[i] = value{kind: object, line: pair.line, children: append([]value{source}, members...)}
	}
	f.addTable("", items)
}

// addTable adds a table with a row for each item. The keys of objects are its
// header, and an array's items are cells.
func (f *File) addTable(name string, items []value) {
	t := table.Table{Kind: table.Sheet, Name: name}
	var titles []string
	for _, item := range items {
		cells := make([]string, len(titles))
		for i, member := range item.children {
			title, cell := member.column()
			column := i
			if item.kind == object {
				if !slices.Contains(titles, title) {
					titles = append(titles, title)
				}
				column = slices.Index(titles, title)
			}
			if column >= maxKeys || len(t.Rows) >= table.MaxRows {
				f.Err = fmt.Errorf("%w: it has more than %d rows or %d different keys",
					table.ErrTooLarge, table.MaxRows, maxKeys)
				return
			}
			cells = append(cells, make([]string, max(column+1-len(cells), 0))...)
			cells[column] = cell
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			t.Rows = append(t.Rows, table.Row{Line: item.line, Cells: cells})
		} else if item.text != "" {
			t.Warnings = append(t.Warnings, text.Warning{Line: item.line, Message: "Skipped: this item is no object."})
		}
	}
	if len(titles) > 0 && len(t.Rows) > 0 {
		t.Rows = slices.Insert(t.Rows, 0, table.Row{Line: t.Rows[0].Line, Cells: titles})
	}
	f.Tables = append(f.Tables, t)
}

// column returns a member as a table has it. The flag "permanent" becomes the
// word for a status.
func (v value) column() (title, cell string) {
	isPermanence := v.key == "permanent" || v.key == "isPermanent"
	switch {
	case isPermanence && v.isTrue():
		return "redirect type", "permanent"
	case isPermanence && v.isFalse():
		return "redirect type", "temporary"
	}
	return v.key, v.cell()
}

// cell returns a scalar's text, and for any other value a sign that there is one.
func (v value) cell() string {
	if len(v.children) > 0 {
		return "(several values)"
	}
	return v.text
}
