// Package usage reads counted traffic against the site as it is now, for the
// console and the API alike. The site says which rules, aliases and vanity paths
// there are, so those with no hits are listed too, and what has become of a 404.
package usage

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Source is a rule, an alias or a vanity path, with its use.
type Source struct {
	resolver.Source
	store.Use
}

// A Filter selects sources.
type Filter struct {
	Kind   resolver.SourceKind // "" for all; rules include those in settings
	Text   string              // part of the path or the text, in any letter case
	Unused bool                // only those with no hits
}

// Sources lists the site's sources, those with the most hits first.
func (x *Index) Sources(site *resolver.Resolver, counted store.Traffic, filter Filter) []Source {
	text := strings.ToLower(filter.Text)
	seen := make(map[resolver.Source]bool)
	list := []Source{}
	for _, source := range x.sourcesOf(site, filter.Kind) {
		use := counted.Sources[source]
		named := text == "" || strings.Contains(strings.ToLower(source.Path+"\n"+source.Text), text)
		if named && !seen[source] && (!filter.Unused || use.Hits == 0) {
			seen[source], list = true, append(list, Source{source, use})
		}
	}
	slices.SortFunc(list, func(a, b Source) int {
		return cmp.Or(cmp.Compare(b.Hits, a.Hits), b.Last.Compare(a.Last),
			strings.Compare(a.Path, b.Path), strings.Compare(a.Text, b.Text), cmp.Compare(a.Kind, b.Kind))
	})
	return list
}

func (x *Index) sourcesOf(site *resolver.Resolver, kind resolver.SourceKind) (sources []resolver.Source) {
	if kind == "" || kind == resolver.FromRule {
		for _, entry := range site.WithoutVanities().Incoming() {
			sources = append(sources, entry.Source)
		}
	}
	if kind == "" || kind == resolver.FromVanity {
		for vanity := range site.Tree().Vanities() {
			sources = append(sources, resolver.Source{Kind: resolver.FromVanity, Path: vanity.Target, Text: vanity.Value})
		}
	}
	if kind == "" || kind == resolver.FromAlias {
		sources = x.appendAliases(sources, site.Tree())
	}
	return sources
}

// A Miss is a URL that was answered with 404.
type Miss struct {
	store.URLUse
	Now        resolver.Kind `json:"now,omitempty"`        // its answer in the site as it is; "" if it has none
	Suggestion string        `json:"suggestion,omitempty"` // a page that may be meant, while it is missing
}

// Misses asks the site for each URL again.
func Misses(snapshot *resolver.Snapshot, urls []store.URLUse) []Miss {
	misses := make([]Miss, len(urls))
	for i, url := range urls {
		misses[i].URLUse = url
		site, noSite := snapshot.Resolver(url.Environment)
		req, noRequest := resolver.ParseRequest(url.URL)
		if noSite != nil || noRequest != nil {
			continue
		}
		result, _ := site.Resolve(req) // A rule that fails leaves no kind.
		if misses[i].Now = result.Kind; result.Kind == resolver.Missing {
			misses[i].Suggestion = suggest(site.Tree(), result.Path, len(namesIn(req.Path)))
		}
	}
	return misses
}
