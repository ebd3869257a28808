package resolver

import (
	"iter"
	"strings"
)

// AddressGroups is [Survey.Addresses] for comparing the two versions. Each address
// comes with the requests that stand or fall with it, as far as either version may
// tell them apart from it:
//
//   - its other forms, as in [Resolver.Forms];
//   - for a vanity path, those on the other hosts where it works;
//   - for a redirect, a few URLs that it sends to addresses below its target.
//
// It also lists what a changed rule does to pages and vanity paths on hosts that
// are not their own.
func (s *Survey) AddressGroups() []iter.Seq2[Address, iter.Seq[Request]] {
	return s.groupsBehind(s.entryPoints())
}

// groupsBehind is AddressGroups with the pages behind these entry points.
func (s *Survey) groupsBehind(entryPoints []entryPoint) []addressGroups {
	var parts []addressGroups
	for _, addresses := range append(s.vanityAddresses(onEveryHost), s.contestedVanities) {
		parts = append(parts, grouped(addresses, s.relatedToVanity))
	}
	for _, rules := range s.affectedRules() {
		parts = append(parts, s.ruleGroups(rules))
	}
	// An entry point for any host may serve the whole tree. Its part goes first, so that
	// one core is not left to read it when the others have finished.
	var longParts []addressGroups
	for i := range entryPoints {
		point := &entryPoints[i]
		related := func(address Address) iter.Seq[Request] { return s.relatedToPage(point, address) }
		if pages := grouped(s.pageAddresses(point), related); point.anyHost {
			longParts = append(longParts, pages)
		} else {
			parts = append(parts, pages)
		}
		if point.anyHost && point.public == nil && point.kind == toSubtree {
			parts = append(parts, grouped(s.incidentalAddresses(point), related))
		}
	}
	return append(longParts, parts...)
}

// grouped pairs each address with its related requests.
func grouped(
	addresses iter.Seq[Address], related func(Address) iter.Seq[Request],
) iter.Seq2[Address, iter.Seq[Request]] {
	return func(yield func(Address, iter.Seq[Request]) bool) {
		for address := range addresses {
			if !yield(address, related(address)) {
				return
			}
		}
	}
}

// yieldForms yields the forms of an address that either version tells apart, and
// returns false once the caller has stopped the iteration. Endings that name other
// resources are left out: those are listed as pages.
func (s *Survey) yieldForms(address Request, yield func(Request) bool) bool {
	seen := map[Request]bool{}
	for _, version := range s.versions() {
		for form := range version.formsWith(address, version.endingsAt) {
			if !seen[form] && !yield(form) {
				return false
			}
			seen[form] = true
		}
	}
	return true
}

// withoutEnding takes the usual extension off a request.
func withoutEnding(req Request) Request {
	req.Path = strings.TrimSuffix(req.Path, ".html")
	return req
}

// versions returns the listed version, and the one that it is compared with, if any.
func (s *Survey) versions() []*Resolver {
	if s.compared == nil {
		return []*Resolver{s.listed}
	}
	return []*Resolver{s.listed, s.compared}
}

// relatedToPage yields the other forms of a page's address, unless the rules pass
// all of them on alike. That is the case for most pages.
func (s *Survey) relatedToPage(point *entryPoint, address Address) iter.Seq[Request] {
	bare := withoutPathInfo(address)
	isStart := address.Request == point.start
	return func(yield func(Request) bool) {
		if isStart || s.isSelectiveAt(bare) {
			s.yieldForms(bare, yield)
		}
	}
}

// withoutPathInfo returns the request of a page's address, up to the page's name.
func withoutPathInfo(address Address) Request {
	bare := address.Request
	if path, ok := strings.CutSuffix(bare.Path, address.Result.PathInfo); ok && path != "" {
		bare.Path = path
	}
	return bare
}

// isSelectiveAt reports whether the rules of either version may treat the forms of an
// address differently.
func (s *Survey) isSelectiveAt(address Request) bool {
	if s.listed.rules.forms().isSelectiveAt(address) {
		return true
	}
	return s.rulesMayDiffer() && s.compared.rules.forms().isSelectiveAt(address)
}

// ruleGroups yields the sample addresses of each of the rules, with their related requests.
func (s *Survey) ruleGroups(rules iter.Seq[*entry]) iter.Seq2[Address, iter.Seq[Request]] {
	return func(yield func(Address, iter.Seq[Request]) bool) {
		for e := range rules {
			for i, sample := range e.analyze().samples {
				address, wins := s.addressInSomeForm(e.source, sample)
				if wins && !yield(address, s.relatedToSample(e, sample, i == 0)) {
					return
				}
			}
		}
	}
}

// relatedToSample yields the other forms of a rule's sample, and the sample with
// more path after it. For the rule's first sample it also yields the URLs that the
// rule sends on to other addresses, where the versions' rules differ on them.
func (s *Survey) relatedToSample(e *entry, sample Request, isFirst bool) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		longer := sample
		longer.Path = strings.TrimSuffix(sample.Path, "/") + "/" + anyName
		if !s.yieldForms(withoutEnding(sample), yield) || !yield(longer) {
			return
		}
		if !isFirst || !s.rulesMayDiffer() {
			return
		}
		yieldIfDifferent := func(req Request) bool {
			address, wins := s.addressVia(e.source, req)
			return !wins || !s.rulesDifferOn(address) || yield(req)
		}
		for _, req := range s.requestsSentOn(e, sample) {
			if e.external && !s.affectsSomeForm(req) {
				continue // Both versions redirect it alike.
			}
			// A vanity path that goes before the rule is listed by itself.
			result, _ := s.listed.Resolve(req)
			if result.Source.Kind != FromVanity && !s.yieldForms(withoutEnding(req), yieldIfDifferent) {
				return
			}
		}
	}
}

// affectsSomeForm reports whether a changed entry could match any form of a request.
func (s *Survey) affectsSomeForm(req Request) bool {
	req.Path = s.listed.settings.unmangle(req.Path)
	return s.Affects(withoutEnding(req))
}

// rulesMayDiffer reports whether there is another version, with other rules or settings.
func (s *Survey) rulesMayDiffer() bool {
	return s.compared != nil && s.compared.rules != s.listed.rules
}

// rulesDifferOn reports whether the other version's rules and settings would give
// an address another first answer, even if the pages were the same.
func (s *Survey) rulesDifferOn(address Address) bool {
	otherRules := *s.compared
	otherRules.tree = s.listed.tree
	result, _ := otherRules.Resolve(address.Request) // An error differs from every answer.
	return !sameAnswer(result, address.Result)
}

func sameAnswer(a, b Result) bool {
	sameResource := a.Path == b.Path && a.PathInfo == b.PathInfo
	sameRedirect := a.Target == b.Target && a.Status == b.Status
	return a.Kind == b.Kind && sameResource && sameRedirect
}

// incidentalAddresses yields a few URLs that an entry point for any host gives to
// the subtrees which have hosts of their own. Those are not the pages' public URLs,
// so they count only where the rules or settings alter them, and not the pages.
func (s *Survey) incidentalAddresses(point *entryPoint) iter.Seq[Address] {
	return func(yield func(Address) bool) {
		if !s.rulesMayDiffer() || !s.scope.mayMatchPrefix(point.start.Subject()) {
			return
		}
		for tree := range s.listed.rules.entryPoints().servers {
			rest, isBelow := strings.CutPrefix(tree, point.target)
			if !isBelow || rest == "" {
				continue
			}
			address, wins := s.addressVia(point.source, withEnding(point.start, PagePath(rest)))
			works := wins && address.Result.Kind == Found
			if works && s.rulesDifferOn(address) && !yield(address) {
				return
			}
		}
	}
}
