package resolver

import (
	"slices"
	"strings"
)

// findVanityKeys returns, sorted, the keys of either side whose vanity paths may
// work differently on the other, or stand in another page's way.
func (r *reach) findVanityKeys() []string {
	keys, stake := slices.Clone(r.changedKeys), r.findStake()
	words, trees := bloomsOf(r.names, stake.firstWords), bloomsOf(stake.trees)
	atRisk := func(v Vanity) bool { return r.touches(&v) || r.rulesDiffer() && stake.holds(&v) }
	for _, d := range r.before.tree.vanityDigests() {
		suspect := d.redirect || d.words.holdsAny(words) || r.rulesDiffer() && (d.bound || len(stake.open) > 0 || d.trees.holdsAny(trees))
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

// A stake is where the rules that differ can matter to vanity paths.
type stake struct {
	*reach
	open       []Request            // the hosts on which any vanity path is tried
	servers    map[string][]Request // by tree, as in doors
	trees      map[string]bool      // the same trees, with whether their doors themselves differ
	firstWords map[string]bool      // with which the addresses of pages begin
}

func (r *reach) findStake() *stake {
	s := &stake{reach: r, servers: map[string][]Request{}, trees: map[string]bool{}, firstWords: map[string]bool{}}
	if !r.rulesDiffer() {
		return s
	}
	for _, host := range slices.Concat(r.before.rules.open(), r.after.rules.open(), []Request{localhost}) {
		if s.meetsOn(host, "/") {
			s.open = append(s.open, host)
		}
	}
	for _, side := range [...]*Resolver{r.before, r.after} {
		doors := side.rules.doors().all
		for i := range doors {
			if d := &doors[i]; d.kind == toSubtree {
				s.addDoor(side, d)
			}
		}
	}
	return s
}

func (s *stake) addDoor(side *Resolver, d *door) {
	hopDiffers := d.hop != "" && s.incoming.Meets(d.hop)
	if !hopDiffers && !s.meetsOn(d.start, "/") {
		return
	}
	if tree := d.tree(); !d.anyHost {
		s.servers[tree] = append(s.servers[tree], d.start)
		s.trees[tree] = s.trees[tree] || hopDiffers || s.incoming.Begins(d.start.Subject())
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
	return s.incoming.Meets(host.Subject())
}

// holds reports whether the rules that differ can matter to a vanity path.
func (s *stake) holds(v *Vanity) bool {
	if v.Bound() && s.incoming.Meets(v.Prefix+v.Key) {
		return true
	}
	meets := func(host Request) bool { return s.meetsOn(host, v.Key) }
	if s.firstWords[firstWord(v.Key)] || slices.ContainsFunc(s.open, meets) {
		return true
	}
	for tree := range ancestry(v.Target) {
		if s.trees[tree] || slices.ContainsFunc(s.servers[tree], meets) {
			return true
		}
	}
	return false
}
