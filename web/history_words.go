package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// A value is shown up to this many characters. The API has all of it.
const shownValueLength = 500

func (v *visit) describeDifferences(differences []store.Difference) (rows []views.Difference) {
	for _, d := range differences {
		row := views.Difference{Path: d.Path, Statements: statements(d, v.inMapTree(d.Path))}
		if page, name := resolver.Split(d.Path); name == resolver.ContentNode && d.Before != nil && d.After != nil && d.MovedFrom == "" {
			row.Path = page
		}
		row.Href = v.nodeHref(d.Path)
		rows = append(rows, row)
	}
	return rows
}

// inMapTree reports whether a node is among the rules of any environment.
func (v *visit) inMapTree(path string) bool {
	_, ok := v.environmentMapping(path)
	return ok
}

// environmentMapping returns an environment whose rules hold a node: the chosen one, if it does.
func (v *visit) environmentMapping(path string) (name string, ok bool) {
	for _, name := range slices.Concat([]string{v.frame.Env}, v.frame.Environments) {
		if r, err := v.state.Snapshot.Resolver(name); err == nil && resolver.Within(path, r.Settings().MapLocation) {
			return name, true
		}
	}
	return "", false
}

// nodeHref returns the address of the rule, page or environment at path, or "" if there is none now.
func (v *visit) nodeHref(path string) string {
	node, frame := v.resolver.Tree().Node(path), v.frame
	if env, ok := v.environmentMapping(path); ok && !node.Props().IsEmpty() {
		frame.Env = env
		return frame.Href("/hosts/edit", "path", path)
	}
	if parent, name := resolver.Split(path); parent == resolver.EnvironmentsPath && node != nil {
		return views.Frame{Env: name}.Href("/settings")
	}
	reserved := slices.ContainsFunc(v.reservedTrees(), func(top string) bool { return resolver.Within(path, top) })
	if node == nil || reserved {
		return ""
	}
	page, _, _ := strings.Cut(path, "/"+resolver.ContentNode)
	return frame.Href("/pages", "path", page)
}

// statements says in plain words what happened to a node.
func statements(d store.Difference, isRule bool) (list []views.Statement) {
	before, after := cmp.Or(d.Before, new(store.NodeState)), cmp.Or(d.After, new(store.NodeState))
	switch {
	case d.Before == nil:
		list = append(list, views.Statement{Lead: "Created"})
	case d.After == nil:
		list = append(list, views.Statement{Lead: "Deleted"})
	case d.MovedFrom != "":
		list = append(list, moveStatement(d))
	case after.Rank < before.Rank:
		list = append(list, views.Statement{Lead: "Put earlier in the order"})
	case after.Rank > before.Rank:
		list = append(list, views.Statement{Lead: "Put later in the order"})
	}
	for _, name := range before.Props.Changed(after.Props) {
		list = append(list, propStatements(name, propLabel(name, isRule), before.Props, after.Props)...)
	}
	return list
}

func moveStatement(d store.Difference) views.Statement {
	s := views.Statement{Lead: "Moved from", Old: d.MovedFrom, New: d.Path}
	oldParent, oldName := resolver.Split(d.MovedFrom)
	if parent, name := resolver.Split(d.Path); parent == oldParent {
		s = views.Statement{Lead: "Renamed from", Old: oldName, New: name}
	}
	s.Carried = d.Carried
	return s
}

func propStatements(name, label string, before, after resolver.Props) (list []views.Statement) {
	old, had := before.Get(name)
	value, has := after.Get(name)
	if name == resolver.PropAlias || name == resolver.PropVanityPath {
		for _, item := range itemsMissing(old.Items, value.Items) {
			list = append(list, views.Statement{Lead: label + " removed:", Old: shownText(item)})
		}
		for _, item := range itemsMissing(value.Items, old.Items) {
			list = append(list, views.Statement{Lead: label + " added:", New: shownText(item)})
		}
	}
	switch {
	case len(list) > 0:
		return list
	case !had:
		return []views.Statement{{Lead: label + " set to", New: shownValue(value)}}
	case !has:
		return []views.Statement{{Lead: label + " removed:", Old: shownValue(old)}}
	case slices.Equal(old.Items, value.Items):
		return []views.Statement{{Lead: label + " kept its value, stored as another type"}}
	}
	return []views.Statement{{Lead: label + " changed from", Old: shownValue(old), New: shownValue(value)}}
}

// itemsMissing returns the items that others lacks.
func itemsMissing(items, others []string) []string {
	present := make(map[string]bool, len(others))
	for _, item := range others {
		present[item] = true
	}
	return slices.DeleteFunc(slices.Clone(items), func(item string) bool { return present[item] })
}

func propLabel(name string, isRule bool) string {
	switch name {
	case resolver.PropAlias:
		return "Alias"
	case resolver.PropVanityPath:
		return "Vanity path"
	case resolver.PropVanityOrder:
		return "Vanity order"
	case resolver.PropTitle:
		return "Title"
	case resolver.PropMatch:
		return "Pattern"
	case resolver.PropInternalRedirect:
		return "Target"
	case resolver.PropStatus, resolver.PropRedirectStatus:
		return "Redirect status"
	case resolver.PropRedirect:
		if isRule {
			return "Redirect target"
		}
		return "Redirecting of vanity paths"
	}
	return name
}

func shownValue(value resolver.Value) string {
	if value.Type == resolver.TypeBinary {
		return "(binary data)"
	}
	return shownText(strings.Join(value.Items, ", "))
}

func shownText(text string) string {
	if short := fmt.Sprintf("%.*s", shownValueLength, text); short != text {
		return short + "…"
	}
	return cmp.Or(text, "(empty)")
}
