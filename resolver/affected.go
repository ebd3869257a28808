package resolver

// What can an edit affect?
//
// Before a change is saved, package impact compares the answers of the old and
// the new version, and package lint compares their findings. A site may have a
// million pages, so neither can ask about every URL. The affected_*.go files
// pick the URLs, links, rules and vanity paths that are worth asking about.
// They decide nothing more: the engine answers each question on both versions.
// Their public face is [Survey].
//
// # The invariant
//
// Whatever is skipped has the same answer before and after the edit.
//
// Listing too much only costs time. Listing too little lets a change be saved
// with a broken URL that nobody was told about. So each test here asks "may
// this differ?", and says yes when in doubt: for plugins, providers, loops and
// chains of redirects. Nothing is skipped if the versions differ in their settings,
// the dispatcher module, the Redirect Manager's rules or the marks of partial trees.
//
// # The steps
//
// 1. Sum the edit up as a changeScope (affected_scope.go). The versions share
// all that the edit left alone, so this costs about as much as the edit. It has
//
//   - the prefixes of the incoming, outgoing and vanity entries that differ. A
//     prefix is the literal beginning of a pattern, so only text that begins
//     with one can be matched by a changed entry;
//   - the names that changed: those of nodes, aliases and properties that came,
//     went or moved. Only a path that mentions one can find something else.
//
// 2. Hold each kind of question against that scope.
//
//   - Pages' URLs (affected_urls.go). Each rule that serves pages gives entry
//     points, such as "https://de.test/ leads to /content/de/"
//     (affected_entry_points.go). Most are ruled out by their text alone
//     (affected_points.go, affected_targets.go). The pages behind the rest are
//     walked in both trees at once. A subtree is skipped if look-ups in it cannot
//     differ (affected_lookup.go) and no changed entry can match its URLs.
//   - Pages' links (affected_links.go). A subtree is skipped if both trees share
//     it under the same names, and no changed outgoing entry can match it.
//   - Rules (affected_rules.go). A few sample requests stand for each rule. They
//     are followed once, noting which lookup keys and paths they depend on
//     (affected_dependencies.go). A rule is skipped if the scope has none of those.
//   - Vanity paths (affected_vanities.go). One is skipped if its claims are the
//     same, it mentions no changed name, and no affected rule competes with it.
//   - Any one request (affected_request.go), for callers that keep answers from
//     one version to the next.
//
// 3. Widen each address that is listed (affected_related.go). It stands for its
// other forms too, such as bare, ".json" or with a selector (affected_forms.go),
// and a vanity path for itself on every host (affected_hosts.go) where no rule is
// certain to hide it (affected_hosts_open.go). The guard in package policy takes
// its forms and hosts from the same files.
//
// 4. Go from Sling's addresses to the visitors' (affected_visits.go). Behind Apache,
// /en/about.html may reach Sling as /content/site/en/about.html. Made-up requests
// show which prefixes each host exchanges (affected_probe.go). Undoing those gives
// guesses, and each is put to Apache (affected_public.go). The rules of Apache and
// of the Redirect Manager are tracked as Sling's are (affected_layers.go), and a
// page that AEM redirects is never skipped (affected_redirected_pages.go). Where a
// pattern of the Redirect Manager's takes pages, its samples stand for them.
//
// Package impact takes these steps for both versions, because a new page, rule or
// vanity path may take a URL that the old version answers only in passing. For that it
// narrows the new version's survey (affected_narrow.go), which then also skips URLs that do
// differ: those that led nowhere before, and those that the old version's survey lists.
//
// # An example
//
// The host https://de.test serves /content/de, which has the pages visit,
// visit/hours and sale. One rule redirects /old to https://de.test/besuch.html,
// and another /offer to https://de.test/sale.html. The edit changes the alias
// of visit from "besuch" to "gaeste".
//
// No entry differs, so the scope has only the names visit, besuch and gaeste.
//
//	https://de.test/besuch.html        listed: "besuch" finds nothing afterwards
//	https://de.test/besuch/hours.html  listed: it lies below that name
//	https://de.test/visit.html         listed: the page's node differs
//	https://de.test/visit/hours.html   skipped: both trees share hours
//	https://de.test/sale.html          skipped: both trees share sale
//	https://de.test/old                listed: its redirect looks "besuch" up
//	https://de.test/offer              skipped: it mentions no changed name
//
// The links of visit and visit/hours are listed too, and that of sale is not.
// Asking the engine then shows that /visit.html still works, that the other
// three listed URLs break, and that both links change.
//
// # The tests
//
// TestOverviewExample runs the example. These hold the invariant, by making
// random edits and comparing with a run that skips nothing:
//
//   - TestSurveySkipsOnlyWhatIsTheSame and TestUnaffectedAnswersAndPagesStayTheSame;
//   - TestFastImpactEqualsComparingEverything and TestBehindApacheNoChangeGoesUnseen
//     in package impact;
//   - TestCompareFindsWhatFullRunsFind in package lint.
//
// TestNoChangeOfAWorkingURLGoesUnseen in package impact holds the choice of URLs
// to a brute force that makes its own.
//
// The affected_test.go of those two packages has edits that act at a distance,
// which random ones rarely hit. TestSurveyListsOnlyWhatAnEditCanAffect checks
// the other side: that little is listed.

import (
	"iter"
	"slices"
	"sync/atomic"
)

// maxSurveyVariants is the most variants under which one page is listed. A
// variant is a page's path with aliases in place of any of its names.
const maxSurveyVariants = 16

// An Address is a request that a site answers on purpose, with that answer.
type Address struct {
	Request Request
	Result  Result
}

// A Survey lists what an edit can affect: the URLs, links, rules and vanity
// paths of one version of a site that may behave differently in another.
// Whatever it skips is certain to be the same in both, unless it comes from
// [Survey.Kept] or [Survey.Takeovers]. It follows the structure that the two share,
// so after a small edit it lists little.
//
// With no other version, it lists all that the site offers: each page under its
// names and aliases on each host that serves it, the vanity paths that work,
// and a few requests for every rule.
//
// A Survey is safe for concurrent use.
type Survey struct {
	listed   *Resolver    // the version whose URLs are listed
	compared *Resolver    // the version that it is compared with, if any
	other    *Resolver    // the same, but nil if nothing is skipped
	scope    *changeScope // nil if nothing is skipped

	narrowing   narrowing
	configRoots []string
	partial     atomic.Bool

	comparedRules lazy[map[string]bool] // the texts of Apache's rules in the compared version
}

// Survey returns what may differ between r and other, as r has it. If other is
// nil, or has other settings or layers, that is everything. Surveys of the same two
// versions share their work, and r keeps what it learns about its own rules for
// the next edit that is tried on it.
func (r *Resolver) Survey(other *Resolver) *Survey {
	s := &Survey{listed: r, compared: other, configRoots: r.ConfigRoots()}
	if other == nil || other.settings != r.settings || !sameLayers(r, other) {
		return s
	}
	if scope := newChangeScope(r, other); !scope.mayReassignRedirects() {
		s.other = other
		s.scope = scope
	}
	return s
}

// SurveyBoth returns what an edit can affect, as each of the two versions has
// it. Both surveys skip the same rules and vanity keys.
func SurveyBoth(before, after *Resolver) (forward, backward *Survey) {
	forward = before.Survey(after)
	backward = after.Survey(nil)
	backward.compared = before
	if forward.scope != nil {
		backward.other = before
		backward.scope = forward.scope
	}
	return forward, backward
}

// Addresses returns the affected URLs of vanity paths, rules and pages. They
// come in parts, which may be read at the same time. An address may come more
// than once.
func (s *Survey) Addresses() []iter.Seq[Address] {
	parts := s.vanityAddresses(onLikelyHosts)
	for _, rules := range s.affectedRules() {
		parts = append(parts, s.ruleAddresses(rules))
	}
	entryPoints := s.entryPoints()
	for i := range entryPoints {
		parts = append(parts, s.pageAddresses(&entryPoints[i]))
	}
	return parts
}

// Partial reports whether a page that was listed so far has more than 16
// variants of its path, and so was listed under only some of them.
func (s *Survey) Partial() bool { return s.partial.Load() }

// addressVia resolves a request, and reports whether source is what matches it.
// A request is made up from a rule or vanity path, but another may go first.
func (s *Survey) addressVia(source Source, req Request) (Address, bool) {
	result, err := s.listed.Resolve(req)
	return Address{req, result}, err == nil && result.Source == source
}

// addressInSomeForm is addressVia for the first form of a request that source
// matches. Another entry may go first for only some of them.
func (s *Survey) addressInSomeForm(source Source, req Request) (Address, bool) {
	if address, ok := s.addressVia(source, req); ok {
		return address, true
	}
	for form := range s.listed.formsWith(withoutEnding(req), s.listed.endingsAt) {
		if address, ok := s.addressVia(source, form); ok {
			return address, true
		}
	}
	return Address{}, false
}

// isPage reports whether visitors are meant to open the node: it is neither a
// page's content nor a root of the configuration. Walks do not descend into a
// node that is no page.
func (s *Survey) isPage(path string, node *Node) bool {
	return node.name != ContentNode && !slices.Contains(s.configRoots, path)
}
