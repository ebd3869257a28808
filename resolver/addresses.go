package resolver

import (
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

const (
	// maxAddressVariants is for how many variants of a path Addresses looks for URLs.
	maxAddressVariants = 64
	// maxAddressHops is through how many internal hops Addresses goes backwards.
	maxAddressHops = 2
)

// Addresses runs the incoming rules backwards. It returns the URLs, with no
// extension, that they could send to path under its names or its aliases; the
// path need not exist. A longer rule may match any of them first, so resolve
// each to be sure. Of a path with very many variants it takes the first 64 and
// the plain one, and a rule for any host is shown on a few hosts only.
func (r *Resolver) Addresses(path string) []string {
	var requests []Request
	for _, variant := range r.variantsOf(path) {
		requests = r.appendRequestsFor(requests, variant)
		// A relative target is looked up under each search path.
		for _, root := range r.searchPath {
			if relative, ok := strings.CutPrefix(variant, root); ok {
				requests = r.appendRequestsFor(requests, relative)
			}
		}
		// Where no rule matches, a request's path is looked up as it is.
		requests = r.appendOnOpenHosts(requests, variant)
	}

	// A rule may hand a request on to one of the URLs found so far.
	newest := requests
	for range maxAddressHops {
		known := len(requests)
		for _, req := range newest {
			requests = r.appendRequestsFor(requests, req.Origin()+req.Path)
		}
		newest = requests[known:]
	}

	urls := make([]string, len(requests))
	for i, req := range requests {
		req.Path = r.settings.mangle(req.Path)
		urls[i] = req.URL()
	}
	return withoutRepeats(urls)
}

// variantsOf returns path with aliases in place of the names of those of its
// nodes that exist, and then path itself.
func (r *Resolver) variantsOf(path string) []string {
	at := position{nodes: []*Node{r.tree.Root()}}
	missing := path
	for len(missing) > 1 {
		end := segmentEnd(missing, 1)
		child := at.node().Child(missing[1:end])
		if child == nil {
			break
		}
		at.nodes = append(at.nodes, child)
		missing = missing[end:]
	}
	var variants []string
	if len(at.nodes) > 1 {
		variants, _ = newAliasPaths(at, foundPath{info: missing}).list(maxAddressVariants)
	}
	return withoutRepeats(append(variants, path))
}

// A ruleTarget is one replacement of an internal incoming entry.
type ruleTarget struct {
	entry       *entry
	replacement string
}

// indexTargets files the targets under their text before the first group or escape.
func (r *ruleSet) indexTargets() *prefix.Trie[[]ruleTarget] {
	byStart := map[prefix.Prefix][]ruleTarget{}
	for e := range r.incoming.all() {
		if e.external || e.plugin != nil {
			continue
		}
		for _, replacement := range e.replacements {
			start := prefix.Prefix(replacement)
			if end := strings.IndexAny(replacement, `$\`); end >= 0 {
				start = start[:end]
			}
			byStart[start] = append(byStart[start], ruleTarget{e, replacement})
		}
	}
	return prefix.NewTrie(byStart)
}

// appendRequestsFor appends the requests that a single rule rewrites to text.
// A target that itself ends in a slash or in ".html" counts if it gives text
// with that ending.
func (r *Resolver) appendRequestsFor(dst []Request, text string) []Request {
	for _, ending := range [...]string{"", "/", ".html"} {
		result := text + ending
		for _, targets := range r.rules.targets().AppendMatches(nil, result, 0) {
			for _, target := range *targets {
				// A folder above text gives the URL without the slash in the first round.
				folderAbove := ending == "/" &&
					len(target.replacement) < len(result) && !strings.Contains(target.replacement, "$")
				if strings.HasSuffix(target.replacement, ending) && !folderAbove {
					dst = r.appendInverses(dst, target, result)
				}
			}
		}
	}
	return dst
}

// appendInverses appends the requests that one target turns into result.
func (r *Resolver) appendInverses(dst []Request, target ruleTarget, result string) []Request {
	for _, key := range target.entry.pattern.Invert(target.replacement, result) {
		req, ok := parsePartialLookupKey(key)
		if !ok {
			continue
		}
		if target.entry.matchesAnyHost() {
			dst = r.appendOnOpenHosts(dst, req.Path)
		} else {
			dst = append(dst, req)
		}
	}
	return dst
}

// appendOnOpenHosts appends a request for path to each of a few hosts that no
// rule of the map tree takes as a whole.
func (r *Resolver) appendOnOpenHosts(dst []Request, path string) []Request {
	for _, req := range r.rules.openHosts() {
		req.Path = path
		dst = append(dst, req)
	}
	return dst
}
