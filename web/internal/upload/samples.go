package upload

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
)

const (
	maxSamples     = 8
	samplesPerKind = 3    // of each environment's rules, and of pages
	sampleSearch   = 5000 // how many changed nodes are looked at
)

// A Sample is a URL that an import has a say in, and where it does.
type Sample struct{ Env, URL string }

// samples returns a few URLs of the rules and pages that differ between two
// snapshots. Those of the environment env come first.
func samples(before, after *resolver.Snapshot, env string) []Sample {
	var paths []string
	for d := range resolver.Diff(before.Tree(), after.Tree()) {
		if d.After != nil && !d.After.Props().IsEmpty() {
			paths = append(paths, d.Path)
		}
		if len(paths) == sampleSearch {
			break
		}
	}
	var found []Sample
	add := func(r *resolver.Resolver, urlOf func(*resolver.Resolver, string) string) {
		most := min(len(found)+samplesPerKind, maxSamples)
		for i := 0; i < len(paths) && len(found) < most; i++ {
			url := urlOf(r, paths[i])
			if url != "" && !slices.ContainsFunc(found, func(s Sample) bool { return s.URL == url }) {
				found = append(found, Sample{r.Name(), url})
			}
		}
	}
	var resolvers []*resolver.Resolver
	for _, name := range append([]string{env}, after.Environments()...) {
		if r, err := after.Resolver(name); err == nil && !slices.Contains(resolvers, r) {
			resolvers = append(resolvers, r)
			add(r, ruleURL)
		}
	}
	// A page is best tried where it has a host of its own.
	for _, r := range resolvers {
		if len(found) == 0 || r.Name() == found[0].Env {
			add(r, pageURL)
			break
		}
	}
	return found
}

func ruleURL(r *resolver.Resolver, path string) string {
	rule, _ := r.Rule(path)
	for _, entry := range rule.Incoming {
		if requests := entry.Samples(); len(requests) > 0 {
			return requests[0].URL()
		}
	}
	return ""
}

// pageURL returns a node's vanity URL, or its page's link if it has an alias.
func pageURL(r *resolver.Resolver, path string) string {
	props := r.Tree().Node(path).Props()
	if !props.Has(resolver.PropAlias) && !props.Has(resolver.PropVanityPath) {
		return ""
	}
	link, err := r.Link(resolver.PageOf(path)+".html", resolver.Request{})
	if err != nil {
		return ""
	}
	home, err := resolver.ParseRequest(link)
	if err != nil {
		return ""
	}
	for _, value := range props.Texts(resolver.PropVanityPath) {
		if vanity, ok := resolver.ParseVanity(value); ok {
			return cmp.Or(vanity.Origin(), home.Origin()) + vanity.Key
		}
	}
	return home.URL()
}
