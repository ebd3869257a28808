package guard

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	"github.com/waymark/waymark/resolver"
)

// compareVanityURLs compares the vanity path on every host that it could apply to.
func (s *envSearch) compareVanityURLs() {
	vanity, ok := resolver.ParseVanity(s.cause.Value)
	if !ok {
		return // Sling ignores such a vanity path.
	}
	hostsWithoutRules := []resolver.Request{Request(LocalOrigin, "/"), Request(anyOrigin, "/")}
	hosts := slices.Concat(s.rules.hosts, s.claimsTo(vanity.Key).hosts, s.wildcardHosts(), hostsWithoutRules)
	seen := map[resolver.Request]bool{}
	for _, address := range hosts {
		address.Path = vanity.Key
		if !seen[address] && mayMatchHost(vanity, address) {
			seen[address] = true
			s.compareAddress(address)
		}
	}
}

// vanityClaims sums up the vanity paths that have one key, before or after the change.
type vanityClaims struct {
	hosts      []resolver.Request // the hosts that they are bound to
	extensions []string           // the extensions of their targets
}

// claimsTo returns what the vanity paths with this key are bound to, and lead to.
func (s *envSearch) claimsTo(key string) vanityClaims {
	claims, cached := s.vanityClaims[key]
	if cached {
		return claims
	}
	for _, claim := range slices.Concat(s.after.Tree().VanitiesAt(key), s.before.Tree().VanitiesAt(key)) {
		if claim.Bound() {
			claims.hosts = append(claims.hosts, Request(claim.Origin(), "/"))
		}
		if extension := path.Ext(claim.Target); extension != "" {
			claims.extensions = appendNew(claims.extensions, extension)
		}
	}
	s.vanityClaims[key] = claims
	return claims
}

// mayMatchHost reports whether a vanity path could apply on a request's host. Sling
// reads the host of a vanity path as a pattern, so a dot stands for any one character.
func mayMatchHost(vanity resolver.Vanity, req resolver.Request) bool {
	if hasPatternSyntax(vanity.Prefix) {
		return true
	}
	host := fmt.Sprintf("%s/%s.%d", req.Scheme, req.Host, req.Port)
	return slices.EqualFunc([]rune(vanity.Prefix), []rune(host), func(inPattern, inHost rune) bool {
		return inPattern == '.' || inPattern == inHost
	})
}

// wildcardHosts returns the hosts for which a rule such as
// (.+).example.com → /content/$1 has content: one for each child of /content.
func (s *envSearch) wildcardHosts() []resolver.Request {
	var hosts []resolver.Request
	for _, target := range s.rules.hostTargets {
		for child := range s.before.Tree().Node(target.folder).Children() {
			if s.mayCallEngine() {
				anyPage := path.Join(target.folder, child.Name(), target.below, unknownName)
				hosts = append(hosts, Addresses(s.before, anyPage)...)
			}
		}
	}
	return hosts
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
			URL:       Request(origin, vanity.Key).URL(),
			Other:     resolver.Source{Kind: resolver.FromVanity, Path: claim.Target, Text: claim.Value},
			ClaimOnly: true,
		})
		return
	}
}
