package try

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/urltester"
)

const (
	// maxCandidates is how many nodes, hosts or vanity paths are looked at for each example.
	maxCandidates = 300
	// fallbackOrigin goes before an example that has no host of its own.
	fallbackOrigin = "http://localhost"
)

// examples returns a few things to try: a page's link, a vanity path, a redirect
// and a repository path, as far as the environment has them.
func examples(tester urltester.Tester) []string {
	page := examplePage(tester.Env.Tree())
	all := []string{urlOfPage(tester.Env, page), exampleVanity(tester.Env), exampleRedirect(tester), page}
	present := slices.DeleteFunc(all, func(text string) bool { return text == "" })
	return slices.Compact(present)
}

// examplePage prefers a page with an alias, whose trace has the most to show.
func examplePage(tree *resolver.Tree) string {
	var titled string
	seen := 0
	for path, node := range tree.Walk(console.ContentRoot) {
		seen++
		if seen > maxCandidates {
			break
		}
		if node.Name() == resolver.ContentNode {
			continue
		}
		if len(node.Aliases()) > 0 {
			return path
		}
		if node.Title() != "" {
			titled = path
		}
	}
	return titled
}

// urlOfPage returns a page's link as a whole URL, or "" if it has none.
func urlOfPage(env *resolver.Resolver, page string) string {
	if page == "" {
		return ""
	}
	link, err := env.Link(resolver.PagePath(page), resolver.Request{})
	if err != nil {
		return ""
	}
	if strings.HasPrefix(link, "/") {
		return fallbackOrigin + link
	}
	return link
}

// exampleVanity returns the URL of a vanity path that opens its page.
func exampleVanity(env *resolver.Resolver) string {
	for _, vanity := range candidateVanities(env.Tree()) {
		origin := fallbackOrigin
		if vanity.Bound() {
			origin = vanity.Origin()
		} else if pageURL, err := resolver.ParseRequest(urlOfPage(env, vanity.Target)); err == nil {
			origin = pageURL.Origin()
		}
		if resolvesAs(env, origin+vanity.Key, resolver.Found) {
			return origin + vanity.Key
		}
	}
	return ""
}

// candidateVanities returns the first of a tree's vanity paths, sorted by key.
func candidateVanities(tree *resolver.Tree) []resolver.Vanity {
	var vanities []resolver.Vanity
	for vanity := range tree.Vanities() {
		if len(vanities) == maxCandidates {
			break
		}
		vanities = append(vanities, vanity)
	}
	slices.SortStableFunc(vanities, func(a, b resolver.Vanity) int { return strings.Compare(a.Key, b.Key) })
	return vanities
}

// exampleRedirect returns the URL of a home page that redirects.
func exampleRedirect(tester urltester.Tester) string {
	for _, origin := range tester.Origins(maxCandidates) {
		if resolvesAs(tester.Env, origin+"/", resolver.Redirect) {
			return origin + "/"
		}
	}
	return ""
}

func resolvesAs(env *resolver.Resolver, url string, kind resolver.Kind) bool {
	req, err := resolver.ParseRequest(url)
	if err != nil {
		return false
	}
	result, err := env.Resolve(req)
	return err == nil && result.Kind == kind
}
