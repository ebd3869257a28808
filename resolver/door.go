package resolver

import (
	"cmp"
	"slices"
	"strings"
)

// maxSamples is how many requests stand for one pattern.
const maxSamples = 4

// A door is one way from outside into a part of the tree.
type door struct {
	entry       *entry  // nil for the way in that needs no rule
	source      Source  // what takes the request: the entry's, or that of a hop to it
	start       Request // each of its requests begins like this
	replacement string
	head        string // what start becomes
	kind        doorKind
	hop         string // what start becomes on its way to entry, if it hops
	anyHost     bool
}

// tree returns the root of what a door to a subtree serves.
func (d *door) tree() string { return cmp.Or(strings.TrimRight(d.head, "/"), "/") }

type doorKind int

const (
	toOnePage doorKind = iota // start alone leads to head
	toSubtree                 // what follows start follows head
	byPattern                 // pages below head have requests only by inverting the rule
)

// A study is what is learnt from an incoming rule's pattern. Patterns are slow
// to study, so it stays with the entry from one snapshot to the next.
type patternAnalysis struct {
	samples []Request
	doors   []door
}

func (e *entry) analyze() *patternAnalysis {
	if e.analysis != nil && e.analysis.Load() != nil {
		return e.analysis.Load()
	}
	s := &patternAnalysis{samples: sampleRequests(e.pattern)}
	s.samples = s.samples[:min(len(s.samples), maxSamples)]
	if e.plugin != nil && len(s.samples) > 0 {
		s.samples = e.plugin.exampleRequests(s.samples[0])
	}
	for i, replacement := range e.replacements {
		if !e.external && e.plugin == nil && !slices.Contains(e.replacements[:i], replacement) && e.pattern.CheckReplacement(replacement) == nil {
			s.doors = append(s.doors, e.findDoors(replacement)...)
		}
	}
	if e.analysis != nil {
		e.analysis.Store(s)
	}
	return s
}

func (e *entry) findDoors(replacement string) []door {
	head, literal := replacementPrefix(replacement)
	var doors []door
	add := func(subject string, kind doorKind) {
		start, ok := parsePartialLookupKey(subject)
		d := door{entry: e, source: e.source, start: start, replacement: replacement, head: head, kind: kind}
		d.anyHost = strings.HasPrefix(e.pattern.String(), anyHostPattern)
		if kind == toSubtree && strings.Count(subject, "/") == 1 {
			d.head += "/" // parsePartialLookupKey has added the slash that comes next
		}
		if ok && len(doors) < maxSamples && !slices.Contains(doors, d) {
			doors = append(doors, d)
		}
	}
	const rest = "some/page.html"
	if literal {
		for _, sample := range e.pattern.Samples() {
			longer := strings.TrimSuffix(sample, "/") + "/" + rest
			if m, ok, _ := e.pattern.Find(longer); ok && m.End <= len(sample) {
				add(longer[:m.End], toSubtree)
			} else {
				add(sample, toOnePage)
			}
		}
		return doors
	}
	glue := "/"
	if strings.HasSuffix(head, "/") {
		glue = ""
	}
	for _, subject := range e.pattern.Invert(replacement, head+glue+rest) {
		if start, ok := strings.CutSuffix(subject, glue+rest); ok {
			add(start, toSubtree)
		}
	}
	if samples := e.pattern.Samples(); len(doors) == 0 && len(samples) > 0 && !strings.Contains(head, "://") {
		head = head[:strings.LastIndexByte(head, '/')+1]
		add(samples[0], byPattern)
	}
	return doors
}

// doors are all the ways in that one environment's rules give.
type entryPointSet struct {
	all     []door
	servers map[string][]Request // the hosts that have a door of their own to a subtree
}

func (r *ruleSet) findEntryPoints() *entryPointSet {
	found := &entryPointSet{servers: map[string][]Request{}}
	var hops []door
	for e := range r.incoming.all() {
		for _, d := range e.analyze().doors {
			if strings.Contains(d.head, "://") {
				hops = append(hops, r.onHosts(d)...)
			} else {
				found.all = append(found.all, r.onHosts(d)...)
			}
		}
	}
	if len(r.incoming.appendCandidates(nil, r.openHosts()[0].Subject())) == 0 {
		found.all = append(found.all, r.onHosts(door{start: Request{Path: "/"}, head: "/", kind: toSubtree, anyHost: true})...)
	}
	found.all = append(found.all, doorsBehind(hops, found.all)...)
	for _, d := range found.all {
		if tree := d.tree(); d.kind == toSubtree && !d.anyHost {
			found.servers[tree] = append(found.servers[tree], d.start)
		}
	}
	return found
}

// onHosts puts a door for any host on the hosts where it gets its turn.
func (r *ruleSet) onHosts(d door) []door {
	if !d.anyHost {
		return []door{d}
	}
	var doors []door
	for _, host := range r.openHosts() {
		host.Path = d.start.Path
		d.start = host
		doors = append(doors, d)
	}
	return doors
}

// doorsBehind returns the doors that rules reach by handing requests on.
func doorsBehind(hops, direct []door) []door {
	if len(hops) == 0 {
		return nil
	}
	byOrigin := map[string][]door{}
	for _, d := range direct {
		byOrigin[d.start.Origin()] = append(byOrigin[d.start.Origin()], d)
	}
	var behind []door
	for _, hop := range hops {
		to, err := parseHopTarget(hop.head)
		if err != nil || hop.kind != toSubtree {
			continue
		}
		for _, d := range byOrigin[to.Origin()] {
			if rest, ok := strings.CutPrefix(d.start.Path, to.Path); ok && d.kind != byPattern {
				d.hop, d.source = d.start.Subject(), hop.source
				d.start = hop.start
				d.start.Path += rest
				behind = append(behind, d)
			}
		}
	}
	return behind
}

// A Mount is a subtree that a rule serves below some URL.
type Mount struct {
	At     Request // the host, and the beginning of the path
	Tree   string  // what takes the place of that beginning; it need not exist
	Source Source
}

// Mounts lists where the rules serve subtrees. A pattern is shown by a few of
// the URLs that it matches, and a rule for any host on a few hosts.
func (r *Resolver) Mounts() []Mount {
	var mounts []Mount
	for _, d := range r.rules.entryPoints().all {
		for _, head := range r.underSearchPath(d.head) {
			if d.kind == toSubtree {
				mounts = append(mounts, Mount{d.start, head, d.source})
			}
		}
	}
	return mounts
}

// Servers returns the hosts whose own rules serve a subtree that holds path,
// the one with the smallest subtree first. Each Path is where it is mounted.
func (r *Resolver) Servers(path string) (hosts []Request) {
	servers := r.rules.entryPoints().servers
	for tree := range selfAndAncestors(path) {
		hosts = append(hosts, servers[tree]...)
	}
	return hosts
}
