package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/table"
)

// An addressKind is aliases, or vanity paths.
type addressKind struct {
	role  Role
	prop  string
	parse func(cell string) (string, error)
}

func addressKinds() []addressKind {
	return []addressKind{
		{RoleAlias, resolver.PropAlias, func(cell string) (string, error) { return cell, resolver.CheckAlias(cell) }},
		{RoleVanity, resolver.PropVanityPath, parseVanity},
	}
}

// parseVanity gives a URL the port without which Sling never matches it.
func parseVanity(cell string) (string, error) {
	if v, ok := resolver.ParseVanity(cell); ok && strings.HasSuffix(v.Prefix, ".-1") {
		if req, err := resolver.ParseRequest(cell); err == nil && req.Port > 0 {
			cell = fmt.Sprintf("%s://%s:%d%s", req.Scheme, strings.ToLower(req.Host), req.Port, req.Path)
		}
	}
	return cell, resolver.CheckVanity(cell)
}

// findPage returns the node that a cell names, with or without ".html", or "".
func findPage(tree *resolver.Tree, cell string) string {
	for _, path := range []string{cell, strings.TrimSuffix(cell, "/"), strings.TrimSuffix(cell, ".html")} {
		if resolver.CheckPath(path) == nil && tree.Node(path) != nil {
			return path
		}
	}
	return ""
}

// A pageEdit is what the lists say of one property of one node.
type pageEdit struct {
	path    string
	kind    addressKind
	row     listRow // the first to say it
	values  []string
	faulty  bool           // a value was skipped
	options resolver.Props // how its vanity paths answer
}

// A pageSet gathers the edits, in the order of their first rows.
type pageSet struct {
	tree  *resolver.Tree
	named map[string]bool
	edits []*pageEdit
	index map[[2]string]*pageEdit // by node and property
}

// pageOps sets properties of existing nodes, and only those that differ, so an
// author can import a list that also holds others' pages as they are.
func (r *reader) pageOps(tree *resolver.Tree, rows []listRow) (ops []store.Op) {
	set := pageSet{tree: tree, named: map[string]bool{}, index: map[[2]string]*pageEdit{}}
	for _, row := range rows {
		set.named[findPage(tree, row.cell(RolePage))] = true
	}
	for _, row := range rows {
		r.readPageRow(&set, row)
	}
	for _, edit := range set.edits {
		if op := r.pageOp(edit, tree.Node(edit.path).Props()); !op.Props.IsEmpty() || len(op.Remove) > 0 {
			ops = append(ops, op)
			r.setPosition(op.Path, edit.row.list.name, edit.row.Line)
		}
	}
	return ops
}

func (r *reader) readPageRow(set *pageSet, row listRow) {
	page := findPage(set.tree, row.cell(RolePage))
	options, err := row.vanityOptions()
	switch {
	case page == "":
		r.skip(row, fmt.Errorf("there is no page at %.200q: give its path in the repository, such as /content/site/en", row.cell(RolePage)))
		return
	case err != nil:
		r.skip(row, err)
		return
	case !row.has(RoleAlias, RoleVanity) && !r.opts.Replace:
		r.skip(row, errors.New("it has neither an alias nor a vanity path: to take those of a page away, import with replace"))
		return
	}
	for _, kind := range addressKinds() {
		if !row.has(kind.role) && (!r.opts.Replace || !slices.Contains(row.list.roles, kind.role)) {
			continue
		}
		edit := set.edit(page, kind, row)
		r.addValues(edit, row, set.tree.Node(edit.path).Props().Texts(kind.prop))
		if kind.role == RoleVanity {
			edit.options = edit.options.Merge(options)
		}
	}
}

// addValues names only the first few values that it skips, since a cell can hold millions.
func (r *reader) addValues(edit *pageEdit, row listRow, stored []string) {
	const named = 3
	skipped := 0
	for _, value := range row.values(edit.kind.role) {
		if err := edit.add(value, stored); err != nil {
			if edit.faulty, skipped = true, skipped+1; skipped <= named {
				r.warnRow(row, "Skipped %.80q: %v.", value, err)
			}
		}
	}
	if skipped > named {
		r.warnRow(row, "Skipped %d more of this row's values.", skipped-named)
	}
}

// edit returns the edit of the node that carries a page's property: the page if
// that has it already or its jcr:content has rows of its own, else the latter.
func (set *pageSet) edit(page string, kind addressKind, row listRow) *pageEdit {
	path := resolver.Join(page, resolver.ContentNode)
	if set.tree.Node(path) == nil || set.named[path] || set.tree.Node(page).Props().Has(kind.prop) {
		path = page
	}
	key := [2]string{path, kind.prop}
	edit := set.index[key]
	if edit == nil {
		edit = new(pageEdit)
		set.index[key], set.edits = edit, append(set.edits, edit)
	}
	if edit.row.list != row.list { // the later list wins
		*edit = pageEdit{path: path, kind: kind, row: row}
	}
	return edit
}

// values returns the lines of the row's cells that have a role.
func (row listRow) values(role Role) (values []string) {
	for i, columnRole := range row.list.roles {
		for line := range strings.Lines(row.Cell(i)) {
			if line = table.Trim(line); line != "" && columnRole == role {
				values = append(values, line)
			}
		}
	}
	return values
}

// add takes a value that is stored already as it is, faults and all.
func (edit *pageEdit) add(value string, stored []string) (err error) {
	if !slices.Contains(stored, value) {
		if value, err = edit.kind.parse(value); err != nil {
			return err
		}
	}
	switch {
	case strings.ContainsFunc(value, unicode.IsControl):
		return errors.New("it holds a tab or another control character")
	case slices.Contains(edit.values, value):
		return errors.New("it is a duplicate")
	case len(edit.values) == maxPageValues:
		return fmt.Errorf("a list gives a page at most %d", maxPageValues)
	}
	edit.values = append(edit.values, value)
	return nil
}

// maxPageValues is the most aliases, or vanity paths, that a list gives one page.
const maxPageValues = 100

// vanityOptions reads "no", "yes" or a status, and the order.
func (row listRow) vanityOptions() (props resolver.Props, err error) {
	switch cell := row.cell(roleVanityRedirect); {
	case isNo(cell) || isYes(cell):
		props = props.With(resolver.PropRedirect, resolver.Bool(isYes(cell)))
	case cell != "":
		status, err := redirect.ParseStatus(cell)
		if err != nil {
			return props, err
		}
		props = props.With(resolver.PropRedirect, resolver.Bool(true)).With(resolver.PropRedirectStatus, resolver.Long(int64(status)))
	}
	if cell := row.cell(roleVanityOrder); cell != "" {
		order, err := strconv.ParseInt(strings.TrimSuffix(cell, ".0"), 10, 64)
		if err != nil {
			return props, fmt.Errorf("the vanity order %.40q is not a whole number", cell)
		}
		props = props.With(resolver.PropVanityOrder, resolver.Long(order))
	}
	return props, nil
}

// pageOp returns what an edit changes. A skipped value may have been meant for a
// stored one, so those are then all kept.
func (r *reader) pageOp(edit *pageEdit, old resolver.Props) store.Set {
	op, prop := store.Set{Path: edit.path}, edit.kind.prop
	stored := old.Texts(prop)
	dropped := slices.DeleteFunc(slices.Clone(stored), func(value string) bool { return slices.Contains(edit.values, value) })
	if edit.faulty {
		edit.values = append(edit.values, dropped...)
	} else if len(dropped) > 0 {
		r.warnRow(edit.row, "The page loses %q from its %s, since no row gives that.", dropped, prop)
	}
	switch {
	case slices.Equal(edit.values, stored):
	case len(edit.values) == 0:
		op.Remove = []string{prop}
	default:
		op.Props = op.Props.With(prop, resolver.Texts(edit.values...))
	}
	for name, value := range edit.options.All() {
		was, _ := old.Int(name)
		now, _ := edit.options.Int(name)
		if was != now || old.Bool(name) != edit.options.Bool(name) {
			op.Props = op.Props.With(name, value)
		}
	}
	return op
}
