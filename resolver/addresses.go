package resolver

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

const (
	maxAddressSpellings = 64
	maxOpenHosts        = 8
	maxAddressHops      = 2
)

// Addresses runs the incoming rules backwards. It returns the URLs, with no
// extension, that they could send to path under its names or its aliases; the
// path need not exist. A longer rule may take any of them first, so resolve
// each to be sure. Of a path with very many spellings it takes the first 64 and
// the plain one, and a rule for any host is shown on a few hosts only.
func (r *Resolver) Addresses(path string) []string {
	var requests []Request
	for _, spelling := range r.spellingsTowards(path) {
		requests = r.appendRequestsFor(requests, spelling)
		for _, root := range r.searchPath {
			if relative, ok := strings.CutPrefix(spelling, root); ok {
				requests = r.appendRequestsFor(requests, relative)
			}
		}
		for _, host := range r.rules.openHosts() {
			host.Path = spelling
			requests = append(requests, host)
		}
	}
	for hop, from := 0, 0; hop < maxAddressHops; hop++ {
		latest := requests[from:]
		from = len(requests)
		for _, req := range latest {
			requests = r.appendRequestsFor(requests, req.Origin()+req.Path)
		}
	}
	urls := make([]string, len(requests))
	for i, req := range requests {
		req.Path = r.settings.mangle(req.Path)
		urls[i] = req.URL()
	}
	return withoutRepeats(urls)
}

// spellingsTowards spells as much of path as exists, and leaves the rest as it is.
func (r *Resolver) spellingsTowards(path string) []string {
	at := position{nodes: []*Node{r.tree.Root()}}
	rest := path
	for len(rest) > 1 {
		end := segmentEnd(rest, 1)
		child := at.node().Child(rest[1:end])
		if child == nil {
			break
		}
		at.nodes, rest = append(at.nodes, child), rest[end:]
	}
	var spellings []string
	if len(at.nodes) > 1 {
		spellings, _ = newAliasPaths(at, foundPath{info: rest}).list(maxAddressSpellings)
	}
	return withoutRepeats(append(spellings, path))
}

// A target is one replacement of an internal incoming entry.
type ruleTarget struct {
	entry       *entry
	replacement string
}

// indexTargets files the targets under their text before the first group.
func (r *ruleSet) indexTargets() *prefix.Trie[[]ruleTarget] {
	byStart := map[prefix.Prefix][]ruleTarget{}
	for e := range r.incoming.all() {
		for i := 0; !e.external && e.plugin == nil && i < len(e.replacements); i++ {
			start := e.replacements[i]
			if end := strings.IndexAny(start, `$\`); end >= 0 {
				start = start[:end]
			}
			byStart[prefix.Prefix(start)] = append(byStart[prefix.Prefix(start)], ruleTarget{e, e.replacements[i]})
		}
	}
	return prefix.NewTrie(byStart)
}

// appendRequestsFor appends the requests that one rule rewrites to text, or to
// text as a folder or as a page.
func (r *Resolver) appendRequestsFor(dst []Request, text string) []Request {
	for _, ending := range [...]string{"", "/", ".html"} {
		for _, targets := range r.rules.targets().AppendMatches(nil, text+ending, 0) {
			for _, t := range *targets {
				if strings.HasSuffix(t.replacement, ending) {
					dst = r.appendInverses(dst, t, text+ending, ending)
				}
			}
		}
	}
	return dst
}

func (r *Resolver) appendInverses(dst []Request, t ruleTarget, result, ending string) []Request {
	for _, subject := range t.entry.pattern.Invert(t.replacement, result) {
		req, ok := parsePartialLookupKey(subject)
		if !ok || ending == "/" && len(result) > len(t.replacement) && !strings.Contains(t.replacement, "$") {
			continue
		}
		if !strings.HasPrefix(t.entry.pattern.String(), anyHostPattern) {
			dst = append(dst, req)
			continue
		}
		for _, host := range r.rules.openHosts() {
			host.Path = req.Path
			dst = append(dst, host)
		}
	}
	return dst
}

// findOpenHosts returns a few hosts that no rule of the map tree takes as a
// whole: those on which the rules for any host get their turn.
func (r *ruleSet) findOpenHosts() []Request {
	var open []Request
	for _, host := range slices.Concat([]Host{{Origin: localhost.Origin()}}, r.hosts()) {
		req, err := ParseRequest(host.Origin + "/any/page.html")
		if err == nil && len(open) < maxOpenHosts && r.firstRuleFor(req) == nil {
			open = append(open, req)
		}
	}
	if len(open) == 0 {
		return []Request{{Scheme: "https", Host: "any.example", Port: 443}}
	}
	return open
}
