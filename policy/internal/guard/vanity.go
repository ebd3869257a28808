package guard

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// compareVanityURLs compares the vanity path on every host that it could apply to.
func (s *envSearch) compareVanityURLs() {
	vanity, ok := resolver.ParseVanity(s.cause.Value)
	if !ok {
		return // Sling ignores such a vanity path.
	}
	claims := s.after.Tree().VanitiesAt(vanity.Key)
	if !s.spend(resolveCost*(s.hostCount()+len(claims)), "") {
		return
	}
	// A vanity path to a file answers only to that file's extension, which the
	// version before the change need not tell apart.
	leadsToFile := slices.ContainsFunc(claims, func(claim resolver.Vanity) bool { return path.Ext(claim.Target) != "" })

	addresses := s.vanityAddresses(vanity.Key)
	if example := exampleRequest(vanity); !slices.Contains(addresses, example) {
		addresses = append(addresses, example)
	}
	for _, address := range addresses {
		if !mayMatchHost(vanity, address) || !s.spend(resolveCost*len(claims)/32, "") {
			continue
		}
		s.compareForms(s.before, address)
		if leadsToFile {
			s.compareForms(s.after, address)
		}
	}
}

// vanityAddresses returns the requests for a vanity key on the hosts where it could
// apply in either snapshot. Those of the one that has the cause come first.
func (s *envSearch) vanityAddresses(key string) []resolver.Request {
	addresses := s.before.OnOpenHosts(key)
	others := s.after.OnOpenHosts(key)
	if s.cause.Added {
		addresses, others = others, addresses
	}
	// The others are usually far fewer.
	isLeft := make(map[resolver.Request]bool, len(others))
	for _, req := range others {
		isLeft[req] = true
	}
	for _, req := range addresses {
		delete(isLeft, req)
	}
	return append(addresses, slices.DeleteFunc(others, func(req resolver.Request) bool { return !isLeft[req] })...)
}

// exampleRequest returns the request for a vanity path on its host, or on one without rules.
func exampleRequest(vanity resolver.Vanity) resolver.Request {
	return Request(cmp.Or(vanity.Origin(), LocalOrigin), vanity.Key)
}

// mayMatchHost reports whether a vanity path could apply on a request's host. Sling
// reads the host of a vanity path as a pattern, so a dot stands for any one character.
func mayMatchHost(vanity resolver.Vanity, req resolver.Request) bool {
	if strings.ContainsAny(vanity.Prefix, `+*?|()[]{}\`) {
		return true
	}
	host := fmt.Sprintf("%s/%s.%d", req.Scheme, req.Host, req.Port)
	return slices.EqualFunc([]rune(vanity.Prefix), []rune(host), func(inPattern, inHost rune) bool {
		return inPattern == '.' || inPattern == inHost
	})
}

// findOtherVanityClaim ends the search if somebody else's page has the new vanity
// path too, unless the two are bound to different hosts.
func (s *envSearch) findOtherVanityClaim() {
	vanity, _ := resolver.ParseVanity(s.cause.Value)
	for _, claim := range s.before.Tree().VanitiesAt(vanity.Key) {
		onDifferentHosts := claim.Bound() && vanity.Bound() && claim.Origin() != vanity.Origin()
		if onDifferentHosts || s.owns(claim.Target) {
			continue
		}
		origin := cmp.Or(vanity.Origin(), claim.Origin(), LocalOrigin)
		s.report(Takeover{
			Kind:  OfClaim,
			URL:   Request(origin, vanity.Key).URL(),
			Other: resolver.Source{Kind: resolver.FromVanity, Path: claim.Target, Text: claim.Value},
		})
		return
	}
}

// findHiddenTakeover ends the search if the cause is a new vanity path that is
// reserved or names a part of a page, even though it is hidden and changes no URL.
func (s *envSearch) findHiddenTakeover() {
	vanity, ok := resolver.ParseVanity(s.cause.Value)
	if s.cause.isAlias() || !s.cause.Added || !ok || !s.spend(resolveCost, vanity.Key) {
		return
	}
	req := exampleRequest(vanity)
	before, err := s.before.Resolve(req)
	if err != nil || s.isForOtherEnvironment(req, &before) {
		return
	}
	s.findReservedURL(req)
	if s.hasNamespacedName(vanity.Key) {
		s.compareUnheld(req, &before)
	}
}
