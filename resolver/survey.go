package resolver

import (
	"iter"
	"slices"
	"strings"
	"sync/atomic"
)

// maxSurveySpellings is the most spellings under which one page is surveyed.
const maxSurveySpellings = 16

// An Address is a request that a site answers on purpose, with that answer.
type Address struct {
	Request Request
	Result  Result
}

// A Survey lists what a site offers to the world: each page under each of its
// spellings on each host that serves it, the vanity paths that work, and a few
// requests for every rule. It is safe for concurrent use.
//
// A survey against another version of the site passes over whatever is certain
// to be the same there. It follows the structure that the two share, so after a
// small edit it lists little.
type Survey struct {
	site, other *Resolver // other and reach are nil if everything is listed
	reach       *reach
	notPages    []string
	partial     atomic.Bool
}

// Survey returns a survey of the site against other, or of all of it if other
// is nil. The site remembers where its rules lead, which speeds up its next survey.
func (r *Resolver) Survey(other *Resolver) *Survey {
	s := &Survey{site: r, notPages: r.configurationRoots()}
	if other != nil && other.settings == r.settings {
		s.other, s.reach = other, newReach(r, other)
	}
	return s
}

// SurveyBoth returns the surveys of two versions of a site against each other.
// They pass over the same rules and vanity keys, and cost less than two apart.
func SurveyBoth(before, after *Resolver) (forward, backward *Survey) {
	forward, backward = before.Survey(after), after.Survey(nil)
	if forward.other != nil {
		backward.other, backward.reach = before, forward.reach
	}
	return forward, backward
}

// Partial reports whether a page that was listed so far has more than 16
// spellings, and so was listed under only some of them.
func (s *Survey) Partial() bool { return s.partial.Load() }

// Addresses returns the addresses in parts, which may be read at the same time.
// An address may come more than once.
func (s *Survey) Addresses() []iter.Seq[Address] {
	parts := []iter.Seq[Address]{s.vanityAddresses}
	for _, entries := range s.reach.rulesAtRisk(s.site) {
		parts = append(parts, func(yield func(Address) bool) {
			for e := range entries {
				for _, address := range s.samples(e) {
					if !yield(address) {
						return
					}
				}
			}
		})
	}
	for i := range s.site.rules.entryPoints().all {
		parts = append(parts, func(yield func(Address) bool) {
			(&doorWalk{Survey: s, door: &s.site.rules.entryPoints().all[i], yield: yield}).enter()
		})
	}
	return parts
}

// Served yields the pages that may have an address among Addresses, some more
// than once. It asks no questions, and so is much quicker.
func (s *Survey) Served() iter.Seq[string] {
	return func(yield func(string) bool) {
		doors := s.site.rules.entryPoints().all
		for i := range doors {
			if !(&doorWalk{Survey: s, door: &doors[i], yieldPage: yield}).enter() {
				return
			}
		}
	}
}

// Affects reports whether a rule or vanity path that differs on the other site
// could take the request, or one that goes on from it.
func (s *Survey) Affects(req Request) bool { return s.reach.meets(req.Subject()) }

// Rules yields the incoming entries of the map tree, each with those of a few
// made-up requests that it takes.
func (s *Survey) Rules() iter.Seq2[Entry, []Address] {
	return func(yield func(Entry, []Address) bool) {
		for _, entries := range s.reach.rulesAtRisk(s.site) {
			for e := range entries {
				if !yield(s.site.describe(e), s.samples(e)) {
					return
				}
			}
		}
	}
}

func (s *Survey) samples(e *entry) (addresses []Address) {
	for _, req := range e.analyze().samples {
		if address, ok := s.ask(req, e.source); ok {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// ask returns the request's address if source is what takes it.
func (s *Survey) ask(req Request, source Source) (Address, bool) {
	result, err := s.site.Resolve(req)
	return Address{req, result}, err == nil && result.Source == source
}

// Vanities yields the claims to each vanity key, in document order. They must
// not be changed.
func (s *Survey) Vanities() iter.Seq[[]Vanity] {
	return func(yield func([]Vanity) bool) {
		groups := &s.site.tree.vanities
		if s.reach.sweeping() {
			groups.Values()(func(group *vanityGroup) bool { return yield(group.claims) })
			return
		}
		for _, key := range s.reach.vanityKeys() {
			if group := groups.Get(key); group != nil && !yield(group.claims) {
				return
			}
		}
	}
}

func (s *Survey) vanityAddresses(yield func(Address) bool) {
	for claims := range s.Vanities() {
		for i := range claims {
			for _, address := range s.addressesOf(&claims[i]) {
				if !yield(address) {
					return
				}
			}
		}
	}
}

func (s *Survey) addressesOf(v *Vanity) []Address {
	hosts := s.site.Servers(v.Target)
	if v.Bound() {
		host, _ := parseLookupKey(v.Prefix + "/")
		hosts = []Request{host}
	}
	if addresses := s.vanityOn(hosts, v); len(addresses) > 0 {
		return addresses
	}
	// One that works on none of its own hosts may be meant for any other.
	return s.vanityOn(s.site.rules.openHosts(), v)
}

func (s *Survey) vanityOn(hosts []Request, v *Vanity) (addresses []Address) {
	for _, req := range hosts {
		req.Path = v.Key
		if address, ok := s.ask(req, v.source()); ok {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// isPage reports whether visitors are meant to reach the node: it is neither a
// page's content nor part of the configuration.
func (s *Survey) isPage(path string, node *Node) bool {
	return node.name != ContentNode && !strings.HasPrefix(path, "/etc/map.") && !slices.Contains(s.notPages, path)
}

func (r *Resolver) configurationRoots() []string {
	roots := []string{"/conf/waymark", "/jcr:system", "/etc/map", r.rules.root.path}
	for environment := range r.tree.Node(EnvironmentsPath).Children() {
		roots = append(roots, strings.TrimRight(environment.props.Text(settingMapLocation), "/"))
	}
	return withoutRepeats(roots)
}
