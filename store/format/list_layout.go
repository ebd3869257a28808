package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/table"
)

// sampledRows is how many rows are searched for a header, or judged by their values.
const sampledRows = 50

// A layout is a table's parts, and the roles of its columns.
type layout struct {
	kind    table.Kind
	above   []table.Row // titles
	header  table.Row   // the zero Row if there is none
	rows    []table.Row
	roles   []Role // one for each column
	guessed bool   // from the values
}

// findLayout understands a table. With an error, the layout is its best attempt.
func findLayout(t table.Table, picked []Role, tree *resolver.Tree) (layout, error) {
	l := split(t)
	width := max(len(l.header.Cells), len(picked))
	for _, row := range l.rows {
		width = max(width, len(row.Cells))
	}
	l.roles = slices.Repeat([]Role{RoleSkip}, width)
	copy(l.roles, rolesOfHeader(l.header.Cells))
	switch {
	case len(picked) > 0:
		l.pick(picked)
	case suffice(l.roles):
	case t.Kind == table.RewriteMap:
		copy(l.roles, []Role{RoleSource, RoleTarget, RoleStatus})
	default:
		if err := l.guess(tree); err != nil {
			return l, err
		}
	}
	return l, l.check()
}

// split finds the header: the first row with the usual names, or else the one
// before the first row with an address.
func split(t table.Table) layout {
	l := layout{kind: t.Kind, rows: t.Rows}
	top := t.Rows[:min(len(t.Rows), sampledRows)]
	at := slices.IndexFunc(top, func(row table.Row) bool { return isHeader(row.Cells) || count(row.Cells, redirect.IsAddress) > 1 })
	if at < 0 || !isHeader(top[at].Cells) {
		if t.Kind == table.RewriteMap {
			return l
		}
		isWide := func(row table.Row) bool { return count(row.Cells, func(cell string) bool { return cell != "" }) > 1 }
		at = slices.IndexFunc(top, func(row table.Row) bool { return isWide(row) && slices.ContainsFunc(row.Cells, redirect.IsAddress) })
		if at <= 0 {
			return l
		}
		if at--; !isWide(top[at]) {
			l.above, l.rows = t.Rows[:at+1], t.Rows[at+1:]
			return l
		}
	}
	l.above, l.header, l.rows = t.Rows[:at], t.Rows[at], t.Rows[at+1:]
	return l
}

func count(cells []string, fits func(string) bool) (n int) {
	for _, cell := range cells {
		if fits(cell) {
			n++
		}
	}
	return n
}

// pick gives the columns the user's roles. An expiry and its kin keep theirs,
// so that the rows which have one are still reported.
func (l *layout) pick(picked []Role) {
	for i, role := range l.roles {
		if i < len(picked) && picked[i] != RoleSkip && picked[i] != "" {
			l.roles[i] = picked[i]
		} else if slices.Contains(Roles(), role) {
			l.roles[i] = RoleSkip
		}
	}
}

// mostly reports whether a column has values at the top, and most of them fit.
func (l *layout) mostly(column int, fits func(string) bool) bool {
	var values []string
	for _, row := range l.rows[:min(len(l.rows), sampledRows)] {
		if cell := row.Cell(column); cell != "" {
			values = append(values, cell)
		}
	}
	return len(values) > 0 && 2*count(values, fits) >= len(values)
}

// guess finds the roles that no title gives from the values.
func (l *layout) guess(tree *resolver.Tree) error {
	l.guessed = true
	isPage := func(cell string) bool { return cell != "/" && findPage(tree, cell) != "" }
	isStatus := func(cell string) bool { _, err := redirect.ParseStatus(cell); return err == nil }
	var addresses []int
	for i, role := range l.roles {
		if l.mostly(i, redirect.IsAddress) {
			addresses = append(addresses, i)
		} else if role == RoleSkip && l.mostly(i, isStatus) && !slices.Contains(l.roles, RoleStatus) {
			l.roles[i] = RoleStatus
		}
	}
	switch {
	case len(addresses) == 1 && len(l.roles) == 2 && l.mostly(addresses[0], isPage) && l.header.Line == 0:
		l.roles[addresses[0]], l.roles[1-addresses[0]] = RolePage, RoleAlias
		return nil
	case len(addresses) != 2:
		return nil
	}
	first, second := addresses[0], addresses[1]
	isShortPath := func(cell string) bool {
		return strings.HasPrefix(cell, "/") && !isPage(cell) && !strings.Contains(cell, ".")
	}
	if l.mostly(first, isPage) && l.mostly(second, isShortPath) && !slices.Contains(l.roles, RoleStatus) {
		return errors.New("these rows could be redirects, or pages with vanity paths: add a header such as source,target or page,vanity, or pick the columns")
	}
	if l.roles[first] == RoleTarget || l.roles[second] == RoleSource {
		first, second = second, first
	}
	l.roles[first], l.roles[second] = RoleSource, RoleTarget
	return nil
}

func (l *layout) check() error {
	if !suffice(l.roles) {
		return errors.New("the list needs columns for a source and a target, or for a page and an alias or a vanity path: name them so in a header, or pick the columns")
	}
	for _, role := range []Role{RoleSource, RoleTarget, RoleStatus, RolePage} {
		first := slices.Index(l.roles, role)
		if second := slices.Index(l.roles[first+1:], role); second >= 0 {
			return fmt.Errorf("columns %d and %d could both be the %s: rename one, or pick the columns", first+1, first+second+2, role)
		}
	}
	return nil
}

// overflows reports whether a bare separator has pushed a cell past the header.
func (l *layout) overflows(row table.Row) bool {
	width := len(l.header.Cells)
	if l.kind != table.Delimited || width == 0 {
		return false
	}
	for i := width; i < len(row.Cells); i++ {
		if row.Cells[i] != "" && l.roles[i] == RoleSkip {
			return true
		}
	}
	return false
}

func (l *layout) describe(file string) ListColumns {
	described := ListColumns{File: file, Line: l.header.Line}
	for i, role := range l.roles {
		column := Column{Title: l.header.Cell(i), Role: RoleSkip}
		if slices.Contains(Roles(), role) {
			column.Role = role
		}
		if first := slices.IndexFunc(l.rows, func(row table.Row) bool { return row.Cell(i) != "" }); first >= 0 {
			column.Sample = fmt.Sprintf("%.200s", l.rows[first].Cell(i))
		}
		described.Columns = append(described.Columns, column)
	}
	return described
}
