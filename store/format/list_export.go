package format

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/table"
)

// exportList writes the redirects, aliases and vanity paths that importing
// gives back as they are, with a note for each node that it would not.
func exportList(w io.Writer, r *resolver.Resolver, format ExportFormat) ([]Note, error) {
	redirects, notes := redirectRows(r)
	pages, pageNotes := pageRows(r.Tree())
	notes = append(notes, pageNotes...)
	if format == ExportXLSX {
		// The first sheet is as ACS Redirect Manager reads it.
		return notes, table.WriteWorkbook(w,
			table.Worksheet{Name: "Redirects", NumberColumn: 2, Rows: slices.Insert(redirects, 0, []string{"Source Url", "Target Url", "Status Code"})},
			table.Worksheet{Name: "Pages", NumberColumn: 4, Rows: slices.Insert(pages, 0, []string{"Page", "Alias", "Vanity Path", "Vanity Redirect", "Vanity Order"})},
		)
	}
	rows := [][]string{{"source", "target", "status", "page", "alias", "vanity", "vanity redirect", "vanity order"}}
	for _, row := range redirects {
		rows = append(rows, append(row, make([]string, len(rows[0])-len(row))...))
	}
	for _, row := range pages {
		rows = append(rows, append(make([]string, len(rows[0])-len(row)), row...))
	}
	return notes, table.WriteCSV(w, rows)
}

func leftOut(path, reason string) Note {
	return Note{File: path, Severity: Warning, Message: "Left out, since " + reason + "."}
}

func redirectRows(r *resolver.Resolver) (rows [][]string, notes []Note) {
	listed, omitted := redirect.List(r)
	for _, item := range listed {
		rows = append(rows, []string{item.Source.String(), redirect.ShowTarget(item.Target), strconv.Itoa(item.Status)})
	}
	for _, omission := range omitted {
		notes = append(notes, leftOut(omission.Path, omission.Reason))
	}
	return rows, notes
}

// pageRows gives each alias and each vanity path a row.
func pageRows(tree *resolver.Tree) (rows [][]string, notes []Note) {
	for path, node := range tree.Walk("/") {
		props := node.Props()
		if !hasAddresses(props) {
			continue
		}
		aliases, vanities := props.Texts(resolver.PropAlias), props.Texts(resolver.PropVanityPath)
		if !fitCells([]string{path}) || !fitCells(aliases) || !fitCells(vanities) {
			notes = append(notes, leftOut(path, "a list cannot give its path, aliases or vanity paths as they are: look for stray spaces, blanks and repeats"))
			continue
		}
		if parent, name := resolver.Split(path); name == resolver.ContentNode && !hasAddresses(tree.Node(parent).Props()) {
			path = parent
		}
		for _, alias := range aliases {
			rows = append(rows, []string{path, alias, "", "", ""})
		}
		for _, vanity := range vanities {
			rows = append(rows, []string{path, "", vanity, showVanityRedirect(props), showVanityOrder(props)})
		}
	}
	return rows, notes
}

func hasAddresses(props resolver.Props) bool {
	return props.Has(resolver.PropAlias) || props.Has(resolver.PropVanityPath)
}

// fitCells reports whether each value reads back from a cell of its own.
func fitCells(values []string) bool {
	const longestCell = 32_767
	for i, value := range values {
		unfit := value == "" || len(value) > longestCell || table.Trim(value) != value || slices.Contains(values[:i], value)
		if unfit || i == maxPageValues || strings.ContainsFunc(value, func(r rune) bool { return unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF }) {
			return false
		}
	}
	return true
}

func showVanityRedirect(props resolver.Props) string {
	if !props.Bool(resolver.PropRedirect) {
		return "no"
	}
	status, _ := props.Int(resolver.PropRedirectStatus)
	text := strconv.FormatInt(status, 10)
	if _, err := redirect.ParseStatus(text); err != nil {
		return "yes"
	}
	return text
}

func showVanityOrder(props resolver.Props) string {
	if order, _ := props.Int(resolver.PropVanityOrder); order != 0 {
		return strconv.FormatInt(order, 10)
	}
	return ""
}
