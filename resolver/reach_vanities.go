package resolver

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// findVanityKeys returns, sorted, the keys of either side whose vanity paths may
// work differently on the other, or stand in another page's way.
func (r *reach) findVanityKeys() []string {
	keys, stake := slices.Clone(r.changedKeys), r.findStake()
	words, trees := bloomsOf(r.names, stake.firstWords), bloomsOf(stake.trees)
	atRisk := func(v Vanity) bool { return r.touches(&v) || stake.shapes != nil && stake.holds(&v) }
	for _, d := range r.before.tree.vanityDigests() {
		suspect := d.redirect || d.words.holdsAny(words) || stake.shapes != nil && (d.bound || len(stake.open) > 0 || d.trees.holdsAny(trees))
		if suspect && slices.ContainsFunc(d.group.claims, atRisk) {
			keys = append(keys, d.group.claims[0].Key)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// touches reports whether a change to pages may matter to a vanity path. One
// that redirects can lead anywhere.
func (r *reach) touches(v *Vanity) bool {
	_, name := Split(v.Target)
	return v.Redirect || r.mentions(v.Key) || r.mentions(name)
}

// A stake is where rules that differ, or lead to what differs, can matter to
// vanity paths.
type stake struct {
	shapes     *prefix.Trie[prefix.Prefix] // the beginnings of those rules
	open       []Request                   // the hosts on which any vanity path is tried
	servers    map[string][]Request        // by tree, as in doors
	trees      map[string]bool             // the same trees, with whether their doors themselves differ
	firstWords map[string]bool             // with which the addresses of pages begin
}

func (r *reach) findStake() *stake {
	s := &stake{shapes: r.unsteadyShapes(), servers: map[string][]Request{}, trees: map[string]bool{}, firstWords: map[string]bool{}}
	if s.shapes == nil {
		return s
	}
	for _, host := range slices.Concat(r.before.rules.openHosts(), r.after.rules.openHosts(), []Request{localhost}) {
		if s.meetsOn(host, "/") {
			s.open = append(s.open, host)
		}
	}
	for _, side := range [...]*Resolver{r.before, r.after} {
		doors := side.rules.entryPoints().all
		for i := range doors {
			if d := &doors[i]; d.kind == toSubtree {
				s.addDoor(side, d)
			}
		}
	}
	return s
}

// unsteadyShapes returns the beginnings of the incoming entries that differ, and
// of those whose own text may lead a request to something that does.
func (r *reach) unsteadyShapes() *prefix.Trie[prefix.Prefix] {
	shapes, rules := r.incoming, r.before.rules
	add := func(e *entry) {
		if begins := e.pattern.Prefix(); shapes.Get(begins) == nil {
			shapes = shapes.With(map[prefix.Prefix]*prefix.Prefix{begins: &begins})
		}
	}
	if rules.pluginCount > 0 && len(r.names) > 0 {
		for e := range rules.mapEntries() {
			if e.plugin != nil {
				add(e)
			}
		}
	}
	var hops []ruleTarget
	for targets := range rules.targets().Values() {
		for _, t := range *targets {
			if strings.Contains(t.replacement, "://") {
				hops = append(hops, t)
			}
			if r.shifts(t) {
				add(t.entry)
			}
		}
	}
	for _, t := range hops {
		// What lies further down behind a hop to a whole host has doors of its own.
		head, _ := replacementPrefix(t.replacement)
		if to, err := parseHopTarget(head); err == nil && (shapes.MayMatch(to.Subject()) || to.Path != "/" && shapes.MayMatchPrefix(to.Subject())) {
			add(t.entry)
		}
	}
	return shapes
}

// shifts reports whether a target may find something else, even for a request
// that mentions no name that differs.
func (r *reach) shifts(t ruleTarget) bool {
	for _, path := range r.before.underSearchPath(t.replacement) {
		if r.mentions(path) || r.before.underProvider(path) {
			return true
		}
	}
	return len(r.names) > 0 && slices.ContainsFunc(t.entry.analyze().doors, r.coinsNames)
}

// coinsNames reports whether a door can put together, in a folder that differs,
// a name that neither its rule nor the request spells out.
func (r *reach) coinsNames(d door) bool {
	if d.kind == toOnePage || d.kind == toSubtree && strings.HasSuffix(d.head, "/") {
		return false
	}
	return slices.ContainsFunc(r.before.underSearchPath(d.head), func(head string) bool {
		folder, _ := Split(head)
		return r.before.tree.Node(folder) != r.after.tree.Node(folder)
	})
}

func (s *stake) addDoor(side *Resolver, d *door) {
	hopDiffers := d.hop != "" && s.shapes.MayMatchPrefix(d.hop)
	if !hopDiffers && !s.meetsOn(d.start, "/") {
		return
	}
	if tree := d.tree(); !d.anyHost {
		s.servers[tree] = append(s.servers[tree], d.start)
		s.trees[tree] = s.trees[tree] || hopDiffers || s.shapes.MayMatch(d.start.Subject())
	}
	if d.start.Path != "/" {
		s.firstWords[firstWord(d.start.Path)] = true
		return
	}
	for _, tree := range side.underSearchPath(d.tree()) {
		for child := range side.tree.Node(tree).Children() {
			for _, name := range append(child.Aliases(), child.name) {
				if hopDiffers || s.meetsOn(d.start, "/"+word(name)) {
					s.firstWords[word(name)] = true
				}
			}
		}
	}
}

func firstWord(path string) string {
	segment, _, _ := cutByte(strings.TrimPrefix(path, "/"), '/')
	return word(segment)
}

func (s *stake) meetsOn(host Request, path string) bool {
	host.Path = path
	return s.shapes.MayMatchPrefix(host.Subject())
}

// holds reports whether the stake's rules can matter to a vanity path.
func (s *stake) holds(v *Vanity) bool {
	if v.Bound() && s.shapes.MayMatchPrefix(v.Prefix+v.Key) {
		return true
	}
	meets := func(host Request) bool { return s.meetsOn(host, v.Key) }
	if s.firstWords[firstWord(v.Key)] || slices.ContainsFunc(s.open, meets) {
		return true
	}
	for tree := range selfAndAncestors(v.Target) {
		if s.trees[tree] || slices.ContainsFunc(s.servers[tree], meets) {
			return true
		}
	}
	return false
}
