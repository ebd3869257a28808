package resolver

import (
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/waymark/waymark/resolver/internal/pmap"
	"github.com/waymark/waymark/resolver/internal/shape"
)

// maxSurveySpellings is the most spellings under which one page is surveyed.
const maxSurveySpellings = 16

// maxNamedNodes is the size of a change beyond which it is quicker to look at
// every vanity path than to find out which ones it touches.
const maxNamedNodes = 10_000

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
	site, other *Resolver // other is nil if everything is listed
	notPages    []string

	incoming, outgoing *shape.Trie[bool] // how the entries that differ begin
	rulesDiffer        bool
	vanityKeys         map[string]bool // those whose claims differ
	names              map[string]bool // of nodes and aliases that came or went, up to a dot
	changedNodes       int             // past maxNamedNodes, names is incomplete

	partial atomic.Bool
}

// Survey returns a survey of the site against other, or of all of it if other
// is nil.
func (r *Resolver) Survey(other *Resolver) *Survey {
	if other == nil || other.settings != r.settings {
		return &Survey{site: r, notPages: r.configurationRoots(), rulesDiffer: true}
	}
	s := &Survey{site: r, notPages: r.configurationRoots(), other: other, vanityKeys: map[string]bool{}, names: map[string]bool{}}
	incoming, outgoing := map[shape.Shape]bool{}, map[shape.Shape]bool{}
	if r.rules != other.rules {
		markDifferences(incoming, r.rules.incoming, other.rules.incoming)
		markDifferences(outgoing, r.rules.outgoing, other.rules.outgoing)
		s.rulesDiffer = true
	}
	pmap.Diff(&r.tree.vanities, &other.tree.vanities, func(a, b *vanityGroup) {
		for _, group := range []*vanityGroup{a, b} {
			if group != nil {
				key := group.claims[0].Key
				s.vanityKeys[key], incoming[shape.Shape([]byte{shape.Segment, '/', shape.Segment})+shape.Shape(key)] = key != "", true
			}
		}
	})
	s.incoming, s.outgoing = shape.NewTrie(incoming), shape.NewTrie(outgoing)
	s.gatherNames(Difference{"/", r.tree.Root(), other.tree.Root()})
	return s
}

func markDifferences(marks map[shape.Shape]bool, a, b table) {
	for _, pair := range [...][2]table{{a, b}, {b, a}} {
		for bucket := range pair[0].buckets.Values() {
			if prefix := bucket.entries[0].pattern.Prefix(); pair[1].buckets.Get(prefix) != bucket {
				marks[prefix] = true
			}
		}
	}
}

func (s *Survey) gatherNames(d Difference) {
	if s.changedNodes++; s.changedNodes > maxNamedNodes {
		return
	}
	had, has := d.Before.Aliases(), d.After.Aliases()
	if d.displaced() || !slices.Equal(had, has) {
		for _, name := range slices.Concat(had, has, []string{d.node().name}) {
			s.names[beforeDot(name)] = true
		}
	}
	for _, child := range d.children() {
		s.gatherNames(child)
	}
}

func beforeDot(name string) string {
	name, _, _ = cutByte(name, '.')
	return name
}

// Partial reports whether a page that was listed so far has more than 16
// spellings, and so was listed under only some of them.
func (s *Survey) Partial() bool { return s.partial.Load() }

// Addresses returns the addresses in parts, which may be read at the same time.
// An address may come more than once.
func (s *Survey) Addresses() []iter.Seq[Address] {
	const rulesInAPart = 256
	parts := []iter.Seq[Address]{s.vanityAddresses}
	for entries := range slices.Chunk(slices.Collect(s.site.rules.incoming.all()), rulesInAPart) {
		parts = append(parts, s.samples(slices.Values(entries)))
	}
	for i := range s.site.rules.doors().all {
		parts = append(parts, func(yield func(Address) bool) {
			(&doorWalk{Survey: s, door: &s.site.rules.doors().all[i], yield: yield}).enter()
		})
	}
	return parts
}

// Served yields the pages that may have an address among Addresses, some more
// than once. It asks no questions, and so is much quicker.
func (s *Survey) Served() iter.Seq[string] {
	return func(yield func(string) bool) {
		doors := s.site.rules.doors().all
		for i := range doors {
			if !(&doorWalk{Survey: s, door: &doors[i], yieldPage: yield}).enter() {
				return
			}
		}
	}
}

// Affects reports whether a rule or vanity path that differs on the other site
// could take the request, or one that goes on from it.
func (s *Survey) Affects(req Request) bool { return s.other == nil || s.incoming.Meets(req.Subject()) }

// ask returns the request's address if source is what takes it.
func (s *Survey) ask(req Request, source Source) (Address, bool) {
	result, err := s.site.Resolve(req)
	return Address{req, result}, err == nil && result.Source == source
}

// Samples yields a few requests that each rule of the map tree takes. They can
// lead anywhere, so none is ever passed over.
func (s *Survey) Samples() iter.Seq[Address] { return s.samples(s.site.rules.incoming.all()) }

func (s *Survey) samples(entries iter.Seq[*entry]) iter.Seq[Address] {
	return func(yield func(Address) bool) {
		for e := range entries {
			if e.source.Kind != FromRule {
				continue
			}
			for _, req := range e.studied().samples {
				if address, ok := s.ask(req, e.source); ok && !yield(address) {
					return
				}
			}
		}
	}
}

// Vanities yields the vanity paths, each with whether a change to pages may
// make it work differently or stand in another page's way. Those with one key
// come together. If no rule differs, the untouched ones are passed over.
func (s *Survey) Vanities() iter.Seq2[Vanity, bool] {
	return func(yield func(Vanity, bool) bool) {
		for group := range s.site.tree.vanities.Values() {
			for i := range group.claims {
				if touched := s.touches(&group.claims[i]); (touched || s.rulesDiffer) && !yield(group.claims[i], touched) {
					return
				}
			}
		}
	}
}

// touches reports whether a change to pages may matter to a vanity path.
func (s *Survey) touches(v *Vanity) bool {
	if s.other == nil || s.changedNodes > maxNamedNodes || v.Redirect || s.vanityKeys[v.Key] {
		return true
	}
	if len(s.names) == 0 {
		return false
	}
	for segment := range strings.SplitSeq(v.Key, "/") {
		if s.names[beforeDot(segment)] {
			return true
		}
	}
	return s.names[beforeDot(v.Target[strings.LastIndexByte(v.Target, '/')+1:])]
}

func (s *Survey) vanityAddresses(yield func(Address) bool) {
	for v, touched := range s.Vanities() {
		hosts := s.site.Servers(v.Target)
		if v.Bound() {
			host, _ := parseSubject(v.Prefix + "/")
			hosts = []Request{host}
		}
		meets := func(host Request) bool {
			host.Path = v.Key
			return s.Affects(host)
		}
		if !touched && !slices.ContainsFunc(hosts, meets) && !slices.ContainsFunc(s.site.rules.open(), meets) {
			continue
		}
		addresses := s.vanityOn(hosts, &v)
		if len(addresses) == 0 {
			// One that works on none of its own hosts may be meant for any other.
			addresses = s.vanityOn(s.site.rules.open(), &v)
		}
		for _, address := range addresses {
			if !yield(address) {
				return
			}
		}
	}
}

func (s *Survey) vanityOn(hosts []Request, v *Vanity) (addresses []Address) {
	for _, req := range hosts {
		req.Path = v.Key
		if address, ok := s.ask(req, Source{FromVanity, v.Target, v.Value}); ok {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// Servers returns the hosts whose own rules serve a subtree that holds path,
// the one with the smallest subtree first. Each Path is where it is mounted.
func (r *Resolver) Servers(path string) []Request {
	var hosts []Request
	for servers := r.rules.doors().servers; path != ""; path, _ = Split(path) {
		if hosts = append(hosts, servers[path]...); path == "/" {
			break
		}
	}
	return hosts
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

// PagePath returns the path by which a node is linked to: with ".html", unless
// its name has a dot, as a file's has.
func PagePath(path string) string {
	if strings.Contains(path[strings.LastIndexByte(path, '/')+1:], ".") {
		return path
	}
	return path + ".html"
}
