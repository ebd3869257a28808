package web

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// exampleSearch is how many nodes, hosts or vanity paths are looked at for each example.
const exampleSearch = 300

// examples returns a few things to try on this site: a page's link, a vanity
// path, a redirect and a repository path, as far as it has them.
func (t trial) examples() []string {
	page := t.examplePage()
	examples := []string{t.exampleLink(page), t.exampleVanity(), t.exampleRedirect(), page}
	return slices.Compact(slices.DeleteFunc(examples, func(text string) bool { return text == "" }))
}

// examplePage prefers a page with an alias, whose trace has the most to show.
func (t trial) examplePage() string {
	var page string
	seen := 0
	for path, node := range t.resolver.Tree().Walk(contentRoot) {
		if seen++; seen > exampleSearch {
			break
		}
		switch {
		case node.Name() == resolver.ContentNode:
		case len(node.Aliases()) > 0:
			return path
		case node.Title() != "":
			page = path
		}
	}
	return page
}

func (t trial) exampleLink(page string) string {
	if page == "" {
		return ""
	}
	link, err := t.resolver.Link(page+".html", resolver.Request{})
	if err != nil {
		return ""
	}
	if strings.HasPrefix(link, "/") {
		return "http://localhost" + link
	}
	return link
}

func (t trial) exampleVanity() string {
	for _, vanity := range someVanities(t.resolver.Tree(), exampleSearch) {
		origin := "http://localhost"
		if vanity.Bound() {
			origin = vanity.Origin()
		} else if home, err := resolver.ParseRequest(t.exampleLink(vanity.Target)); err == nil {
			origin = home.Origin()
		}
		if t.kindAt(origin+vanity.Key) == resolver.Found {
			return origin + vanity.Key
		}
	}
	return ""
}

func (t trial) exampleRedirect() string {
	for _, origin := range t.origins(exampleSearch) {
		if t.kindAt(origin+"/") == resolver.Redirect {
			return origin + "/"
		}
	}
	return ""
}

func (t trial) kindAt(url string) resolver.Kind {
	req, err := resolver.ParseRequest(url)
	if err != nil {
		return resolver.Missing
	}
	result, err := t.resolver.Resolve(req)
	if err != nil {
		return resolver.Missing
	}
	return result.Kind
}

// someVanities returns up to limit of a tree's vanity paths, sorted by key.
func someVanities(tree *resolver.Tree, limit int) []resolver.Vanity {
	var vanities []resolver.Vanity
	for vanity := range tree.Vanities() {
		if len(vanities) == limit {
			break
		}
		vanities = append(vanities, vanity)
	}
	slices.SortStableFunc(vanities, func(a, b resolver.Vanity) int { return strings.Compare(a.Key, b.Key) })
	return vanities
}
