package guard

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// maxProbes bounds the time for which one change holds the writer lock.
const maxProbes = 1_000_000

// unused is a name, and an extension, that nobody's page or rule has.
const unused = "zq-x"

// A search is the state of one call to Find.
type search struct {
	owns      func(path string) bool
	cancelled func() error
	budget    int
	folders   map[*resolver.Node]map[string][]string // dotted names, by their stems
	claims    map[string]claims                      // by vanity key

	cause    Cause
	takeover *Takeover
	err      error
}

func (s *search) over() bool { return s.takeover != nil || s.err != nil }

// spend counts one question to the engine, and reports whether to ask it.
func (s *search) spend() bool {
	if s.over() {
		return false
	}
	if s.budget--; s.budget < 0 {
		s.err = store.Errorf(store.TooLarge, "this change affects too many URLs to check at once: split it up, or ask an admin")
	} else {
		s.err = s.cancelled()
	}
	return s.err == nil
}

// A prober is a search within one environment.
type prober struct {
	*search
	before, after *resolver.Resolver
	survey        *survey
}

func (p *prober) probeCause() {
	if p.cause.Prop == resolver.PropAlias {
		p.probeAlias()
	} else {
		p.probeVanity()
	}
}

// probe compares a request before and after. A trailing slash gets past vanity
// paths and many rules, but not past an alias, so for an alias that is tried too.
func (p *prober) probe(req resolver.Request) {
	p.compare(req)
	if p.cause.Prop == resolver.PropAlias && !strings.HasSuffix(req.Path, "/") {
		p.compare(withSuffix(req, "/"))
	}
}

// compare ends the search if a request is somebody else's and would lead elsewhere.
func (p *prober) compare(req resolver.Request) {
	if !p.spend() {
		return
	}
	was, err := p.before.Resolve(req)
	if err != nil || was.Kind != resolver.Redirect && (was.Kind != resolver.Found || p.owns(was.Path)) {
		return
	}
	now, err := p.after.Resolve(req)
	if err == nil && now.Kind == was.Kind && now.Path == was.Path && now.PathInfo == was.PathInfo &&
		now.Target == was.Target && now.Status == was.Status {
		return
	}
	if other := Decider(p.before, req); other.Kind != resolver.FromVanity || !p.owns(other.Path) {
		p.report(Takeover{URL: req.URL(), Other: other, Redirect: was.Kind == resolver.Redirect})
	}
}

func (p *prober) report(t Takeover) {
	t.Cause, t.Environment = p.cause, p.before.Name()
	p.takeover = &t
}

// probeAddress probes an address as it is, and as the plugins on its way expect it.
func (p *prober) probeAddress(address resolver.Request) {
	for _, variant := range p.variants(address, p.probeExtensions(address)) {
		p.probeExtensions(variant)
	}
}

// variants returns an address with each query and header that is told apart by a
// plugin on its way, as it is or with one of the suffixes.
func (p *prober) variants(address resolver.Request, suffixes []string) (variants []resolver.Request) {
	seen := map[resolver.Request]bool{}
	for _, suffix := range slices.Concat([]string{"", "/"}, suffixes) {
		if !p.before.UsesHeaders() || !p.spend() {
			break
		}
		for _, variant := range p.before.Variants(withSuffix(address, suffix)) {
			if variant.Path = address.Path; !seen[variant] {
				seen[variant], variants = true, append(variants, variant)
			}
		}
	}
	return variants
}

// probeExtensions probes an address with every extension that could matter, and
// returns those that the rules tell apart.
func (p *prober) probeExtensions(address resolver.Request) []string {
	for _, suffix := range [...]string{"", ".html", ".json"} {
		p.probe(withSuffix(address, suffix))
	}
	suffixes := p.appendExtensions([]string{"." + unused}, address)
	for i := 0; i < len(suffixes); i++ {
		req := withSuffix(address, suffixes[i])
		p.probe(req)
		hops, candidates := p.route(req)
		for _, hop := range hops {
			suffixes = p.appendExtensions(suffixes, hop)
		}
		for _, candidate := range candidates {
			p.probeNamesakes(address, strings.TrimSuffix(candidate, suffixes[i]))
		}
	}
	// Of two rules for one extension, the loser may win once there is more to it.
	for _, suffix := range suffixes[1:] {
		p.probe(withSuffix(address, suffix+"."+unused))
		p.probe(withSuffix(address, "."+unused+suffix))
	}
	return suffixes
}

// appendExtensions appends the new ones among the extensions that rules, and
// vanity paths to files such as report.pdf, tell apart at an address.
func (p *prober) appendExtensions(suffixes []string, address resolver.Request) []string {
	folder, name := resolver.Split(address.Path)
	for _, extension := range p.survey.extensionsFor(address.Origin(), stem(name)) {
		suffixes = appendNew(suffixes, extension)
	}
	for _, extension := range p.claimsTo(resolver.Join(folder, stem(name))).extensions {
		suffixes = appendNew(suffixes, extension)
	}
	return suffixes
}

// probeNamesakes probes the resources beside path whose names go on after a dot,
// as report.pdf does beside report.
func (p *prober) probeNamesakes(address resolver.Request, path string) {
	folder, name := resolver.Split(path)
	tree := p.before.Tree()
	for _, namesake := range p.dottedNames(tree.Node(Locate(tree, folder)))[stem(name)] {
		if answersTo(name, namesake) {
			p.probe(withSuffix(address, namesake[len(name):]))
			p.probe(withSuffix(address, namesake[len(name):]+".html"))
		}
	}
}

// route returns the internal hops that a request takes today, and the paths that
// are then looked up, as far as the first hit.
func (p *prober) route(req resolver.Request) (hops []resolver.Request, candidates []string) {
	if !p.spend() {
		return nil, nil
	}
	_, trace, _ := p.before.TraceResolve(req)
	for _, step := range trace {
		switch step.Kind {
		case resolver.StepExact, resolver.StepWalk, resolver.StepNotFound:
			candidates = append(candidates, step.Before)
		case resolver.StepHop:
			if hop, err := resolver.ParseRequest(step.Before); err == nil {
				hops = append(hops, hop)
			}
		default:
		}
	}
	return hops, candidates
}

// dottedNames files the names with a dot that a folder answers to under their stems.
func (s *search) dottedNames(folder *resolver.Node) map[string][]string {
	names, ok := s.folders[folder]
	if ok || folder == nil {
		return names
	}
	names = map[string][]string{}
	for _, name := range namesIn(folder) {
		if strings.Contains(name, ".") {
			names[stem(name)] = append(names[stem(name)], name)
		}
	}
	s.folders[folder] = names
	return names
}

// namesIn returns every segment that finds something in a folder.
func namesIn(folder *resolver.Node) []string {
	names := slices.Grow([]string(nil), folder.Len())
	for child := range folder.Children() {
		names = append(append(names, child.Name()), child.Aliases()...)
	}
	for name := range folder.Props().All() {
		names = append(names, name)
	}
	return names
}

// findDormantClaim ends the search if a new value is one that somebody else's
// page claims too. It would be a takeover as soon as the rules let it through.
func (p *prober) findDormantClaim() {
	switch {
	case p.over() || !p.cause.Added:
	case p.cause.Prop == resolver.PropAlias:
		p.findRivalSibling()
	default:
		p.findRivalVanity()
	}
}
