package upload

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
)

const (
	maxSamples       = 8
	samplesPerKind   = 3    // of each environment's rules, and of pages
	maxSearchedNodes = 5000 // how many changed nodes are looked at
)

// A Sample is a URL to try after an import, with the environment to try it in.
type Sample struct{ Env, URL string }

// samples returns a few URLs of the rules and pages that differ between two
// snapshots. Those of the environment firstEnv come first.
func samples(before, after *resolver.Snapshot, firstEnv string) []Sample {
	paths := changedPaths(before.Tree(), after.Tree())
	envs := environmentsOf(after, firstEnv)
	var found []Sample
	for _, env := range envs {
		found = appendSamples(found, env, paths, ruleURL)
	}
	// A page is best tried where it has a host: in the first environment with new rules, if any.
	for _, env := range envs {
		if len(found) == 0 || env.Name() == found[0].Env {
			return appendSamples(found, env, paths, pageURL)
		}
	}
	return found
}

// changedPaths returns the first added or changed nodes that have properties.
func changedPaths(before, after *resolver.Tree) []string {
	var paths []string
	for d := range resolver.Diff(before, after) {
		if d.After != nil && !d.After.Props().IsEmpty() {
			paths = append(paths, d.Path)
		}
		if len(paths) == maxSearchedNodes {
			break
		}
	}
	return paths
}

// environmentsOf returns each environment of a snapshot once, beginning with first.
func environmentsOf(snapshot *resolver.Snapshot, first string) []*resolver.Resolver {
	var envs []*resolver.Resolver
	for _, name := range append([]string{first}, snapshot.Environments()...) {
		if env, err := snapshot.Resolver(name); err == nil && !slices.Contains(envs, env) {
			envs = append(envs, env)
		}
	}
	return envs
}

// A urlFinder returns a URL that tries the node at path, or "".
type urlFinder func(env *resolver.Resolver, path string) string

// appendSamples appends the URLs of the first few paths that have a new one.
func appendSamples(found []Sample, env *resolver.Resolver, paths []string, urlOf urlFinder) []Sample {
	limit := min(len(found)+samplesPerKind, maxSamples)
	for _, path := range paths {
		if len(found) == limit {
			break
		}
		url := urlOf(env, path)
		known := slices.ContainsFunc(found, func(s Sample) bool { return s.URL == url })
		if url != "" && !known {
			found = append(found, Sample{Env: env.Name(), URL: url})
		}
	}
	return found
}

// ruleURL returns a URL that the rule at path matches.
func ruleURL(env *resolver.Resolver, path string) string {
	rule, _ := env.Rule(path) // A node that is no rule has no entries.
	for _, entry := range rule.Incoming {
		if requests := entry.Samples(); len(requests) > 0 {
			return requests[0].URL()
		}
	}
	return ""
}

// pageURL returns a node's vanity URL, or its page's link if it has an alias.
func pageURL(env *resolver.Resolver, path string) string {
	props := env.Tree().Node(path).Props()
	if !props.Has(resolver.PropAlias) && !props.Has(resolver.PropVanityPath) {
		return ""
	}
	link, err := env.Link(resolver.PagePath(resolver.PageOf(path)), resolver.Request{})
	if err != nil {
		return ""
	}
	page, err := resolver.ParseRequest(link)
	if err != nil {
		return ""
	}
	for _, value := range props.Texts(resolver.PropVanityPath) {
		if vanity, ok := resolver.ParseVanity(value); ok {
			return cmp.Or(vanity.Origin(), page.Origin()) + vanity.Key
		}
	}
	return page.URL()
}
