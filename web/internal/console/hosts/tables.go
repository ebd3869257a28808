package hosts

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const (
	entriesPerPage = 100
	// maxTableVanities is the most vanity paths that are compiled just to be shown.
	maxTableVanities = 2000
)

// Tables shows the entries that the rules compile to, in the order in which they
// are tried: for incoming URLs, or for outgoing links.
func (h *Handlers) Tables(r *console.Request) error {
	page := views.TablesPage{Outgoing: r.Field("table") == "outgoing", Search: r.Field("q")}
	var entries []resolver.Entry
	switch {
	case page.Outgoing:
		entries = r.Resolver.Outgoing()
	case hasTooManyVanities(r.Resolver.Tree()):
		entries = r.Resolver.WithoutVanities().Incoming()
		page.NoVanities = true
	default:
		entries = r.Resolver.Incoming()
	}

	search := strings.ToLower(page.Search)
	var matches []int // indexes into entries
	for i, entry := range entries {
		if search == "" || entryMentions(entry, search) {
			matches = append(matches, i)
		}
	}
	page.Pager = r.Pager(len(matches), entriesPerPage)
	for _, i := range console.OnPage(matches, page.Pager) {
		page.Rows = append(page.Rows, views.TableRow{Place: i + 1, Entry: entries[i]})
	}
	if r.Live() {
		return r.Render(views.TableRows(page))
	}
	return r.Render(page)
}

func hasTooManyVanities(tree *resolver.Tree) bool {
	count := 0
	for range tree.Vanities() {
		count++
		if count > maxTableVanities {
			return true
		}
	}
	return false
}

func entryMentions(entry resolver.Entry, search string) bool {
	mentions := func(text string) bool { return ruleform.PatternContains(text, search) }
	return mentions(entry.Pattern) ||
		mentions(entry.Source.Path) ||
		mentions(entry.Source.Text) ||
		slices.ContainsFunc(entry.Replacements, mentions)
}
