package resolver

import (
	"slices"
	"strings"
)

const (
	// maxVariants is the most variants of one path that [Resolver.Map] lists.
	maxVariants = 2048
	// variantsTriedInTurn is how many variants are tried one by one before a
	// search takes over, which costs more to start but skips most of the rest.
	variantsTriedInTurn = 32
)

// Links are the ways to link to a path.
type Links struct {
	URLs      []string // the best first; never empty
	Truncated bool     // aliases give the path more than 2,048 variants
}

// Link returns the best link to a path, for a page that was asked for by from.
// The zero Request means that there is no such page.
func (r *Resolver) Link(path string, from Request) (string, error) {
	return r.bestLink(path, from, nil)
}

// Map returns every link to a path. The first is the one that Link returns.
func (r *Resolver) Map(path string, from Request) (Links, error) {
	return r.allLinks(path, from, nil)
}

// TraceMap is Map with the steps that made the best link.
func (r *Resolver) TraceMap(path string, from Request) (Links, Trace, error) {
	trace := &tracer{resolver: r}
	links, err := r.allLinks(path, from, trace)
	return links, trace.steps, err
}

// bestLink picks a variant of the path, rewrites it by an outgoing entry, and
// encodes it. The query or fragment of text is put back untouched.
func (r *Resolver) bestLink(text string, from Request, trace *tracer) (string, error) {
	if len(text) > MaxURLLength {
		return "", errTooLong
	}
	path, tail := cutQueryOrFragment(validText(text))
	variant, err := r.bestVariant(path, trace)
	if err != nil {
		return "", err
	}
	link, matched, err := r.applyOutgoing(variant, from, trace)
	if err != nil {
		return "", err
	}
	if link == "" && !matched {
		link = "/"
	}
	encoded := r.settings.encodeLink(link)
	trace.encoded(link, encoded)
	trace.link(encoded + tail)
	return encoded + tail, nil
}

// cutQueryOrFragment cuts text at its first "#", or else at its first "?".
func cutQueryOrFragment(text string) (path, tail string) {
	at := strings.IndexByte(text, '#')
	if at < 0 {
		at = strings.IndexByte(text, '?')
	}
	if at < 0 {
		return text, ""
	}
	return text[:at], text[at:]
}

// bestVariant returns the text from which the best link is made: the first
// variant that an outgoing entry matches, else the first variant, else the path.
func (r *Resolver) bestVariant(path string, trace *tracer) (string, error) {
	found, at, ok := r.lookUpForLink(make([]*Node, 0, 16), path, trace)
	if !ok {
		return path, nil
	}
	trace.linkTies(at)
	switch {
	case at.hasAliases():
		variant, err := r.firstMatchingVariant(newAliasPaths(at, found))
		trace.variant(at, found, variant)
		return variant, err
	case found.info == "" && !at.roundabout:
		return path, nil // Its only variant is the real path, which Sling skips here and tries last.
	case len(path) == len(found.path)+len(found.info) && strings.HasPrefix(path, found.path):
		return path, nil // Its only variant is the path itself, so no string need be built.
	}
	return found.path + found.info, nil
}

// lookUpForLink is [Tree.lookUp] for a path to link to, which may have path
// parameters. A relative path is never found.
func (r *Resolver) lookUpForLink(buf []*Node, path string, trace *tracer) (foundPath, position, bool) {
	if !strings.HasPrefix(path, "/") {
		return foundPath{}, position{}, false
	}
	plain, params := cutPathParams(path)
	trace.params(path, plain)
	if asksForVersion(params) {
		trace.version(plain)
		return foundPath{}, position{}, false
	}
	return r.tree.lookUp(buf, plain, trace)
}

// firstMatchingVariant returns the first variant that an outgoing entry matches,
// or else the first of all.
func (r *Resolver) firstMatchingVariant(paths *aliasPaths) (string, error) {
	first := ""
	skipsRealPath := !paths.roundabout
	for range variantsTriedInTurn {
		variant := paths.current()
		if skipsRealPath && variant == paths.found.path {
			skipsRealPath = false
		} else {
			candidates := r.rules.outgoing.appendCandidates(make([]*entry, 0, 16), variant)
			_, winner, err := firstMatch(make([]string, 0, 4), candidates, variant)
			if winner.entry != nil || err != nil {
				return variant, err
			}
			if first == "" {
				first = variant
			}
		}
		if !paths.next() {
			return first, nil
		}
	}
	if variant, ok, err := paths.search(r.rules.outgoing); ok || err != nil {
		return variant, err
	}
	return first, nil
}

// applyOutgoing rewrites path by the first outgoing entry that matches. If none
// does, it returns the path as it is.
func (r *Resolver) applyOutgoing(path string, from Request, trace *tracer) (link string, matched bool, err error) {
	candidates := r.rules.outgoing.appendCandidates(make([]*entry, 0, 16), path)
	urls, winner, err := firstMatch(make([]string, 0, 4), candidates, path)
	if winner.isPlugin() {
		urls, winner, err = mapWithPlugins(path, from, candidates, winner, trace)
	}
	if err != nil {
		return "", false, err
	}
	if winner.entry == nil {
		trace.outgoing(path, candidates, winner, "", 0)
		return path, false, nil
	}
	var chosen, omit int
	if winner.entry.external && from.Host != "" {
		chosen, omit = chooseURL(from, urls)
	}
	trace.outgoing(path, candidates, winner, urls[chosen], chosen)
	trace.fromHost(from, urls, chosen, omit)
	return urls[chosen][omit:], true, nil
}

// chooseURL returns the index of the URL that suits the page at from: the first
// with the same origin, else the first with the same scheme, else the first.
// Where the origin is the same, omit is its length, since a link leaves it out.
func chooseURL(from Request, urls []string) (chosen, omit int) {
	root := append(from.appendOrigin(make([]byte, 0, 128)), '/')
	for i, url := range urls {
		if hasBytePrefix(url, root) {
			return i, len(root) - len("/")
		}
	}
	scheme := root[:len(from.Scheme)+len("://")]
	for i, url := range urls {
		if hasBytePrefix(url, scheme) {
			return i, 0
		}
	}
	return 0, 0
}

// hasBytePrefix is strings.HasPrefix without a copy of the prefix.
func hasBytePrefix(text string, prefix []byte) bool {
	return len(text) >= len(prefix) && text[:len(prefix)] == string(prefix)
}

// allLinks lists the links in Sling's order: the variants that an outgoing entry
// rewrites, the variants as they are, the path rewritten, the path as it is,
// and last the page's vanity paths.
func (r *Resolver) allLinks(text string, from Request, trace *tracer) (Links, error) {
	best, err := r.bestLink(text, from, trace)
	if err != nil {
		return Links{}, err
	}
	path, tail := cutQueryOrFragment(validText(text))
	var variants []string
	complete := true
	if found, at, ok := r.lookUpForLink(nil, path, nil); ok {
		variants, complete = newAliasPaths(at, found).list(maxVariants)
	}

	links := make([]string, 0, 2*(len(variants)+1))
	links, err = r.appendRewritten(links, from, variants...)
	if err != nil {
		return Links{}, err
	}
	links = append(links, variants...)
	links, err = r.appendRewritten(links, from, path)
	if err != nil {
		return Links{}, err
	}
	if path != "" {
		links = append(links, path)
	}
	vanities := r.vanitiesOf(path)
	trace.vanities(vanities)
	for _, v := range slices.Backward(vanities) {
		links = append(links, v.Key)
	}

	urls := []string{best}
	for _, link := range links {
		urls = append(urls, r.settings.encodeLink(link)+tail)
	}
	return Links{URLs: withoutRepeats(urls), Truncated: !complete}, nil
}

// appendRewritten appends the link for each path that an outgoing entry matches.
func (r *Resolver) appendRewritten(dst []string, from Request, paths ...string) ([]string, error) {
	for _, path := range paths {
		link, matched, err := r.applyOutgoing(path, from, nil)
		if err != nil {
			return nil, err
		}
		if matched {
			dst = append(dst, link)
		}
	}
	return dst, nil
}

// vanitiesOf returns the vanity paths in force whose target is exactly path.
func (r *Resolver) vanitiesOf(path string) []Vanity {
	content := Join(path, ContentNode)
	vanities := readVanities(path, r.tree.Node(path).Props())
	vanities = append(vanities, readVanities(content, r.tree.Node(content).Props())...)
	return slices.DeleteFunc(vanities, func(v Vanity) bool {
		return v.Target != path || !r.AllowsVanity(v.Carrier) || len(compileDrafts(v.appendDrafts(nil))) == 0
	})
}

// withoutRepeats keeps the first of each item, in place.
func withoutRepeats(items []string) []string {
	seen := make(map[string]bool, len(items))
	return slices.DeleteFunc(items, func(item string) bool {
		repeat := seen[item]
		seen[item] = true
		return repeat
	})
}
