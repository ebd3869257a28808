package web

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const (
	entriesPerPage = 100
	// tabledVanities is the most vanity paths that are compiled just to be shown.
	tabledVanities = 2000
)

func showTables(v *visit) error {
	page := views.TablesPage{Outgoing: v.field("table") == "outgoing", Search: v.field("q")}
	table := v.resolver.Incoming
	switch {
	case page.Outgoing:
		table = v.resolver.Outgoing
	case len(someVanities(v.resolver.Tree(), tabledVanities+1)) > tabledVanities:
		table, page.NoVanities = v.resolver.WithoutVanities().Incoming, true
	}
	entries, search := table(), strings.ToLower(page.Search)
	var found []int
	for i, entry := range entries {
		if search == "" || entryMentions(entry, search) {
			found = append(found, i)
		}
	}
	page.Pager = v.pager(len(found), entriesPerPage)
	for _, i := range found[page.Pager.Start():page.Pager.End()] {
		page.Rows = append(page.Rows, views.TableRow{Place: i + 1, Entry: entries[i]})
	}
	if v.live() {
		return v.render(views.TableRows(page))
	}
	return v.render(page)
}

func entryMentions(entry resolver.Entry, search string) bool {
	has := func(text string) bool { return ruleform.Holds(text, search) }
	return has(entry.Pattern) || has(entry.Source.Path) || has(entry.Source.Text) || slices.ContainsFunc(entry.Replacements, has)
}
