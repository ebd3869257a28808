package format

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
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
		return notes, writeListWorkbook(w, redirects, pages)
	}
	return notes, writeListCSV(w, redirects, pages)
}

// writeListWorkbook writes two sheets. The first is as ACS Redirect Manager reads it.
func writeListWorkbook(w io.Writer, redirects, pages [][]string) error {
	redirectHeader := []string{"Source Url", "Target Url", "Status Code"}
	pageHeader := []string{"Page", "Alias", "Vanity Path", "Vanity Redirect", "Vanity Order"}
	return table.WriteWorkbook(w,
		table.Worksheet{Name: "Redirects", NumberColumn: 2, Rows: slices.Insert(redirects, 0, redirectHeader)},
		table.Worksheet{Name: "Pages", NumberColumn: 4, Rows: slices.Insert(pages, 0, pageHeader)},
	)
}

// writeListCSV writes one table, with redirects in the left columns and pages in
// the right ones.
func writeListCSV(w io.Writer, redirects, pages [][]string) error {
	header := []string{"source", "target", "status", "page", "alias", "vanity", "vanity redirect", "vanity order"}
	rows := [][]string{header}
	for _, row := range redirects {
		blanks := make([]string, len(header)-len(row))
		rows = append(rows, append(row, blanks...))
	}
	for _, row := range pages {
		blanks := make([]string, len(header)-len(row))
		rows = append(rows, append(blanks, row...))
	}
	return table.WriteCSV(w, rows)
}

func leftOut(path, reason string) Note {
	return Note{File: path, Severity: Warning, Message: "Left out, since " + reason + "."}
}

func redirectRows(r *resolver.Resolver) (rows [][]string, notes []Note) {
	listed, omitted := redirect.List(r)
	for _, item := range listed {
		target := redirect.FormatTarget(item.Target)
		source := item.Source.String()
		if usesGroup(source, target) {
			source = strings.ReplaceAll(source, "(", "%28") // An import would take it for a pattern.
		}
		rows = append(rows, []string{source, target, strconv.Itoa(item.Status)})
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
		if !hasAliasOrVanity(props) {
			continue
		}
		aliases := props.Texts(resolver.PropAlias)
		vanities := props.Texts(resolver.PropVanityPath)
		if !fitCells([]string{path}) || !fitCells(aliases) || !fitCells(vanities) {
			const reason = "a list cannot give its path, aliases or vanity paths as they are: " +
				"look for stray spaces, blanks and repeats"
			notes = append(notes, leftOut(path, reason))
			continue
		}
		// A row names the page and not its jcr:content, unless both have values.
		parent, name := resolver.Split(path)
		if name == resolver.ContentNode && !hasAliasOrVanity(tree.Node(parent).Props()) {
			path = parent
		}
		for _, alias := range aliases {
			rows = append(rows, []string{path, alias, "", "", ""})
		}
		for _, vanity := range vanities {
			rows = append(rows, []string{path, "", vanity, vanityRedirectCell(props), vanityOrderCell(props)})
		}
	}
	return rows, notes
}

func hasAliasOrVanity(props resolver.Props) bool {
	return props.Has(resolver.PropAlias) || props.Has(resolver.PropVanityPath)
}

// fitCells reports whether each value reads back from a cell of its own.
func fitCells(values []string) bool {
	if len(values) > maxPageValues {
		return false
	}
	for i, value := range values {
		if !fitsCell(value) || slices.Contains(values[:i], value) {
			return false
		}
	}
	return true
}

func fitsCell(value string) bool {
	const maxCellLength = 32_767 // Excel's limit
	if value == "" || len(value) > maxCellLength || table.Trim(value) != value {
		return false
	}
	isUnwritable := func(r rune) bool { return unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF }
	return !strings.ContainsFunc(value, isUnwritable)
}

func vanityRedirectCell(props resolver.Props) string {
	if !props.Bool(resolver.PropRedirect) {
		return "no"
	}
	status, _ := props.Int(resolver.PropRedirectStatus)
	if !mapkey.IsRedirectStatus(int(status)) {
		return "yes"
	}
	return strconv.FormatInt(status, 10)
}

func vanityOrderCell(props resolver.Props) string {
	if order, _ := props.Int(resolver.PropVanityOrder); order != 0 {
		return strconv.FormatInt(order, 10)
	}
	return ""
}
