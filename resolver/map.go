package resolver

import (
	"slices"
	"strings"
)

const (
	// maxSpellings is the most spellings of one path that [Resolver.Map] lists.
	maxSpellings = 2048
	// eagerSpellings is how many are tried in turn before a search takes over.
	eagerSpellings = 32
)

// Links are the ways to link to a path.
type Links struct {
	URLs      []string // the best first; never empty
	Truncated bool     // the path has more than 2,048 spellings
}

// Link returns the best link to a path, for a page that was asked for by from.
// The zero Request means that there is no such page.
func (r *Resolver) Link(path string, from Request) (string, error) {
	return r.link(path, from, nil)
}

// Map returns every link to a path. The first is the one that Link returns.
func (r *Resolver) Map(path string, from Request) (Links, error) { return r.links(path, from, nil) }

// TraceMap is Map with the steps that made the best link.
func (r *Resolver) TraceMap(path string, from Request) (Links, Trace, error) {
	trace := &tracer{resolver: r}
	links, err := r.links(path, from, trace)
	return links, trace.steps, err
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

func (r *Resolver) link(text string, from Request, trace *tracer) (string, error) {
	if len(text) > MaxURLLength {
		return "", errTooLong
	}
	path, tail := cutQueryOrFragment(validText(text))
	spelling, err := r.bestSpelling(path, trace)
	if err != nil {
		return "", err
	}
	link, matched, err := r.throughTable(spelling, from, trace)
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

// bestSpelling returns the text from which the best link is made: the first
// spelling that an outgoing entry matches, else the first, else the path.
func (r *Resolver) bestSpelling(path string, trace *tracer) (string, error) {
	found, at, ok := r.findToMap(make([]*Node, 0, 16), path, trace)
	switch {
	case !ok:
		return path, nil
	case at.hasAliases():
		spelling, err := r.firstMatchingSpelling(newAliasPaths(at, found))
		trace.spelled(at, found, spelling)
		return spelling, err
	case found.info == "":
		return path, nil // its only spelling is dropped
	case len(path) == len(found.path)+len(found.info) && strings.HasPrefix(path, found.path):
		return path, nil // its only spelling is the path itself
	}
	return found.path + found.info, nil
}

func (r *Resolver) findToMap(nodes []*Node, path string, trace *tracer) (foundPath, position, bool) {
	if !strings.HasPrefix(path, "/") {
		return foundPath{}, position{}, false
	}
	plain, _ := cutPathParams(path)
	trace.params(path, plain)
	return r.tree.lookUp(nodes, plain, trace)
}

func (r *Resolver) firstMatchingSpelling(s *aliasPaths) (string, error) {
	first, dropped := "", false
	for range eagerSpellings {
		if spelling := s.current(); !dropped && spelling == s.found.path {
			dropped = true
		} else {
			candidates := r.rules.outgoing.appendCandidates(make([]*entry, 0, 16), spelling)
			if _, won, err := firstMatch(make([]string, 0, 4), candidates, spelling); won.entry != nil || err != nil {
				return spelling, err
			}
			if first == "" {
				first = spelling
			}
		}
		if !s.turn() {
			return first, nil
		}
	}
	if spelling, ok, err := s.search(r.rules.outgoing); ok || err != nil {
		return spelling, err
	}
	return first, nil
}

// throughTable applies the first outgoing entry that matches. If none does, it
// returns the text as it is.
func (r *Resolver) throughTable(text string, from Request, trace *tracer) (string, bool, error) {
	candidates := r.rules.outgoing.appendCandidates(make([]*entry, 0, 16), text)
	urls, won, err := firstMatch(make([]string, 0, 4), candidates, text)
	if won.entry != nil && won.entry.plugin != nil {
		urls, won, err = askMappers(text, from, candidates, won, trace)
	}
	if err != nil {
		return "", false, err
	}
	if won.entry == nil {
		trace.outgoing(text, candidates, won, "", 0)
		return text, false, nil
	}
	chosen, cut := 0, 0
	if won.entry.external && from.Host != "" {
		chosen, cut = chooseFor(from, urls)
	}
	trace.outgoing(text, candidates, won, urls[chosen], chosen)
	trace.fromHost(from, urls, chosen, cut)
	return urls[chosen][cut:], true, nil
}

// chooseFor picks the URL that suits a page on from's host, and says how much
// of it goes without saying there.
func chooseFor(from Request, urls []string) (chosen, cut int) {
	origin := append(from.appendOrigin(make([]byte, 0, 128)), '/')
	for _, prefix := range [...][]byte{origin, origin[:len(from.Scheme)+len("://")]} {
		for i, url := range urls {
			if len(url) < len(prefix) || url[:len(prefix)] != string(prefix) {
				continue
			}
			if len(prefix) == len(origin) {
				return i, len(origin) - 1
			}
			return i, 0
		}
	}
	return 0, 0
}

func (r *Resolver) links(text string, from Request, trace *tracer) (Links, error) {
	best, err := r.link(text, from, trace)
	if err != nil {
		return Links{}, err
	}
	path, tail := cutQueryOrFragment(validText(text))
	var spellings, items []string
	complete := true
	if found, at, ok := r.findToMap(nil, path, nil); ok {
		spellings, complete = newAliasPaths(at, found).list(maxSpellings)
	}
	for i, spelling := range append(slices.Clip(spellings), path) {
		if i == len(spellings) {
			items = append(items, spellings...)
		}
		item, matched, err := r.throughTable(spelling, from, nil)
		if err != nil {
			return Links{}, err
		}
		if matched {
			items = append(items, item)
		}
	}
	if path != "" {
		items = append(items, path)
	}
	vanities := r.vanitiesOf(path)
	trace.vanities(vanities)
	for _, v := range slices.Backward(vanities) {
		items = append(items, v.Key)
	}
	urls := []string{best}
	for _, item := range items {
		urls = append(urls, r.settings.encodeLink(item)+tail)
	}
	return Links{URLs: withoutRepeats(urls), Truncated: !complete}, nil
}

// vanitiesOf returns the vanity paths in force whose target is exactly path.
func (r *Resolver) vanitiesOf(path string) []Vanity {
	content := Join(path, ContentNode)
	all := append(readVanities(path, r.tree.Node(path).Props()), readVanities(content, r.tree.Node(content).Props())...)
	return slices.DeleteFunc(all, func(v Vanity) bool {
		return v.Target != path || !r.AllowsVanity(v.Carrier) || len(compileDrafts(v.drafts())) == 0
	})
}

func withoutRepeats(items []string) []string {
	seen := make(map[string]bool, len(items))
	return slices.DeleteFunc(items, func(item string) bool {
		repeat := seen[item]
		seen[item] = true
		return repeat
	})
}
