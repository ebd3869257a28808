package resolver

import (
	"iter"
	"slices"
	"strings"
	"sync/atomic"
)

// sameLayers reports whether two versions are certain to have the same module, the same
// rules in the Redirect Manager, and the same marks of partial trees.
func sameLayers(a, b *Resolver) bool {
	return sameFront(a, b) && a.redirectManager.sameAs(b.redirectManager) && samePartialTrees(a, b)
}

func sameFront(a, b *Resolver) bool {
	if a.frontSource == nil || b.frontSource == nil {
		return a.frontSource == b.frontSource
	}
	return a.frontSource.module == b.frontSource.module && slices.Equal(a.defines(), b.defines())
}

func samePartialTrees(a, b *Resolver) bool {
	// With no marks, much hangs on whether there are any pages at all.
	sameContent := a.HasAllPages("/") == b.HasAllPages("/")
	return sameContent && a.tree.Node(PageMarksPath) == b.tree.Node(PageMarksPath)
}

// Redirects yields the affected rules outside the map tree, each with a few visitors'
// requests that are made for it, though another may take them. They are Apache's rules,
// those of the Redirect Manager, and the pages that have a cq:redirectTarget.
func (s *Survey) Redirects() iter.Seq2[Source, []Request] {
	return func(yield func(Source, []Request) bool) {
		rules := s.listed.layerRules()
		for i := range rules {
			if s.affectsLayerRule(i) && !yield(rules[i].source, rules[i].requestsIn(s.listed)) {
				return
			}
		}
		// A page's redirect can lead anywhere, so it always counts.
		for _, page := range slices.Sorted(s.listed.tree.RedirectingPages()) {
			target := redirectTargetOf(s.listed.tree.Node(page).Child(ContentNode).Props())
			if !yield(Source{Kind: FromPage, Path: page, Text: target}, s.listed.visitorsRequests(page+".html")) {
				return
			}
		}
	}
}

// A layerRule is a rule of Apache's or of the Redirect Manager's, with what its samples
// depend on in one version of a site.
type layerRule struct {
	source Source
	apache *sampledRule // if it is Apache's
	paths  []string     // otherwise, its samples in the repository

	requests     lazy[[]Request]
	dependencies atomic.Pointer[dependencies] // filled in on first use
}

// layerRules returns the same rules in the same order for versions that have the same layers.
func (r *Resolver) layerRules() []layerRule {
	return r.affected.layerRules.get(func() []layerRule {
		var rules []layerRule
		if probe := r.probeApache(); probe != nil {
			for i := range probe.rules {
				rules = append(rules, layerRule{source: probe.rules[i].source, apache: &probe.rules[i]})
			}
		}
		for _, rule := range r.ManagedRedirects() {
			rules = append(rules, layerRule{source: rule.Source, paths: rule.Paths})
		}
		return rules
	})
}

// requestsIn must be given the Resolver whose layerRules hold l.
func (l *layerRule) requestsIn(r *Resolver) []Request {
	if l.apache != nil {
		return l.apache.samples
	}
	return l.requests.get(func() (requests []Request) {
		for _, path := range l.paths {
			requests = append(requests, r.visitorsRequests(path)...)
		}
		return requests
	})
}

// comparedRequestsIn returns all that is compared for the rule between versions with the
// same layers. For the Redirect Manager that includes what is related to the samples:
// Apache may send another form of a sample to quite another page.
func (l *layerRule) comparedRequestsIn(r *Resolver) []Request {
	samples := l.requestsIn(r)
	if l.apache != nil {
		return samples
	}
	requests := slices.Clone(samples)
	for _, req := range samples {
		if hop, err := r.FirstHop(req); err == nil && hop.Result.Source == l.source {
			requests = slices.AppendSeq(requests, r.relatedToRedirect(hop))
		}
	}
	return withoutRepeatedRequests(requests)
}

// visitorsRequests returns the requests that may lead to a path of the repository, which
// has its extension. They are on real hosts, if any has one.
func (r *Resolver) visitorsRequests(path string) []Request {
	address := withoutEnding(Request{Path: path}).Path
	var requests []Request
	for _, url := range r.Addresses(address) {
		req, err := ParseRequest(url)
		if err != nil {
			continue
		}
		if !strings.HasSuffix(req.Path, "/") {
			req.Path += path[len(address):]
		}
		requests = slices.AppendSeq(requests, r.PublicRequests(req))
	}
	if !Within(path, contentRoot) {
		// The Redirect Manager also matches a page's link.
		for _, req := range r.OnEveryHost(path) {
			requests = slices.AppendSeq(requests, r.PublicRequests(req))
		}
	}
	requests = withoutRepeatedRequests(requests)
	if onRealHosts := slices.DeleteFunc(slices.Clone(requests), isStandIn); len(onRealHosts) > 0 {
		return onRealHosts
	}
	return requests
}

// affectsLayerRule reports whether the samples of the i-th of the layerRules may be
// answered differently in the other version.
func (s *Survey) affectsLayerRule(i int) bool {
	if s.scope.needsFullScan() {
		return true
	}
	before := s.scope.before
	rule := &before.layerRules()[i]
	deps := rule.dependencies.Load()
	if deps == nil {
		deps = before.dependenciesOfVisits(rule.comparedRequestsIn(before))
		rule.dependencies.Store(deps)
	}
	return s.scope.affectsDependencies(deps)
}

func (r *Resolver) dependenciesOfVisits(requests []Request) *dependencies {
	deps := new(dependencies)
	if !r.recordVisits(deps, requests) {
		return dependsOnEverything
	}
	return deps
}

// recordVisits adds what Sling reads on the whole way of each request. It reports false
// if that cannot be told.
func (r *Resolver) recordVisits(deps *dependencies, requests []Request) bool {
	for _, req := range requests {
		journey := r.Visit(req)
		if end := journey.End(); end == EndLoop || end == EndError {
			return false
		}
		for _, hop := range journey.Hops {
			if !r.recordLayers(deps, hop) {
				return false
			}
		}
	}
	return true
}

func (r *Resolver) recordLayers(deps *dependencies, hop Hop) bool {
	if next, err := hop.Request.followLink(hop.Location, ParseRequest); err == nil && next.Host != hop.Request.Host {
		deps.otherHosts = append(deps.otherHosts, next)
	}
	switch hop.By {
	case LayerHTTPD:
		return true
	case LayerPage:
		return false
	case LayerRedirectManager:
		// Its target is turned into a link.
		deps.usesOutgoing = true
		deps.paths += "/" + hop.Result.Target
	case LayerSling, LayerDispatcher: // The dispatcher asks Sling for the vanity paths.
	}
	return r.recordHop(deps, Hop{Request: hop.SlingRequest(), Location: hop.Location})
}

// redirectGroups yields the samples of the affected layerRules, in batches.
func (s *Survey) redirectGroups() []addressGroups {
	rules := s.listed.layerRules()
	var parts []addressGroups
	for start := 0; start < len(rules); start += ruleBatchSize {
		parts = append(parts, func(yield func(Address, iter.Seq[Request]) bool) {
			for i := start; i < min(start+ruleBatchSize, len(rules)); i++ {
				if s.affectsLayerRule(i) && !s.yieldSamples(&rules[i], yield) {
					return
				}
			}
		})
	}
	return parts
}

// yieldSamples returns false once the caller has stopped the iteration.
func (s *Survey) yieldSamples(rule *layerRule, yield func(Address, iter.Seq[Request]) bool) bool {
	for _, req := range rule.requestsIn(s.listed) {
		hop, err := s.listed.FirstHop(req)
		if err != nil || (rule.apache == nil && hop.Result.Source != rule.source) {
			continue
		}
		related := noRequests
		if rule.apache == nil || s.isRewritten(rule.apache) || s.isTakenOver(hop) {
			related = s.listed.relatedToRedirect(hop)
		}
		if !yield(Address{req, hop.Result}, related) {
			return false
		}
	}
	return true
}

// isRewritten reports whether the other version has no rule that is written like this one.
func (s *Survey) isRewritten(rule *sampledRule) bool {
	if !s.modulesMayDiffer() {
		return false
	}
	texts := s.comparedRules.get(func() map[string]bool {
		texts := map[string]bool{}
		if probe := s.compared.probeApache(); probe != nil {
			for _, rule := range probe.rules {
				texts[rule.text] = true
			}
		}
		return texts
	})
	return !texts[rule.text]
}

// isTakenOver reports whether a sample's redirect is another in the other version's module.
func (s *Survey) isTakenOver(sample Hop) bool {
	if sample.Location == "" || !s.modulesMayDiffer() {
		return false
	}
	other, _ := s.compared.FirstHop(sample.Request) // After an error, there is no location.
	return other.Location != sample.Location
}

// relatedToRedirect yields the other forms of a sample, and the URLs that its rule sends
// on to a few pages. A made-up sample of a pattern mostly ends at no page, and so cannot
// show that the rule breaks.
func (r *Resolver) relatedToRedirect(sample Hop) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		if !yieldUsualForms(sample.Request, yield) || sample.Result.Kind != Redirect {
			return
		}
		// The other scheme has a row only if it fares worse.
		if twin := withOtherScheme(sample.Request); sample.By == LayerHTTPD && !yield(twin) {
			return
		}
		for _, folder := range foldersOf(sample.Request) {
			for _, ending := range pageEndings {
				for _, page := range r.pagesRedirectedTo(withEnding(folder, probeName+ending), sample.Result.Source) {
					if !yield(withEnding(folder, page+ending)) {
						return
					}
				}
			}
		}
	}
}

// pagesRedirectedTo returns the relative paths of a few pages that could stand in place
// of probeName in a request that source redirects.
func (r *Resolver) pagesRedirectedTo(probe Request, source Source) []string {
	journey := r.Visit(probe)
	if journey.Hops[0].Result.Source != source {
		return nil
	}
	var pages []string
	for _, path := range r.pathsLookedUp(journey.Last().SlingRequest()) {
		if folder, _, passesName := strings.Cut(path, probeName); passesName {
			pages = append(pages, examplePages(r.nodeAt(folder))...)
		}
	}
	return pages
}
