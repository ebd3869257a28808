package resolver

import (
	"cmp"
	"strings"
)

// maxOpenHosts is on how many hosts the rules for any host are tried.
const maxOpenHosts = 8

// An entryPoint is one way from outside into a part of the tree. For example,
// requests that begin with https://de.test/ (start) are looked up below
// /content/de/ (target).
type entryPoint struct {
	kind   entryPointKind
	start  Request // each of its requests begins like this
	target string  // what start is rewritten to

	entry       *entry  // what does the rewriting; nil where no rule matches and the path stays
	replacement string  // the one of entry's replacements that gives target
	anyHost     bool    // entry applies on every host, and start names only one of them
	tenant      *tenant // set if start is on the host of one of entry's tenants

	public *publicWalk // set if anyHost is, and start is on one of Apache's hosts

	// A request may first match a rule that hands it on to another URL (a hop),
	// and come to entry from there.
	source Source // what matches the request first: entry, or the hop
	hopKey string // the lookup key that the hop makes of start; "" if there is no hop
}

type entryPointKind int

const (
	toOnePage entryPointKind = iota // only start itself leads to target
	toSubtree                       // what follows start is appended to target
	byPattern                       // the URL of a page below target is found by running the rule backwards
)

// tree returns the root of the subtree that the entry point serves.
func (p *entryPoint) tree() string { return cmp.Or(strings.TrimRight(p.target, "/"), "/") }

// An entryPointSet holds all the entry points of one environment.
type entryPointSet struct {
	all []entryPoint
	// servers has, by the root of a subtree, the hosts whose own rules serve it.
	servers map[string][]Request
	// hostTargets are the targets that may depend on a part of the host.
	hostTargets []ruleTarget
}

func (r *ruleSet) findEntryPoints() *entryPointSet {
	var internal []*entry
	count := 0
	for e := range r.incoming.all() {
		if !e.external {
			internal = append(internal, e)
			count += len(e.analyze().entryPoints)
		}
	}
	direct := make([]entryPoint, 0, count+maxOpenHosts)
	var hops []entryPoint
	var hostTargets []ruleTarget
	for _, e := range internal {
		hostTargets = e.appendHostTargets(hostTargets)
		for _, point := range e.analyze().entryPoints {
			if strings.Contains(point.target, "://") {
				hops = r.appendOnHosts(hops, point)
			} else {
				direct = r.appendOnHosts(direct, point)
			}
		}
	}
	// Where no entry matches, Sling looks the request's path up as it is.
	if len(r.incoming.appendCandidates(nil, r.openHosts()[0].Subject())) == 0 {
		noRule := entryPoint{kind: toSubtree, start: Request{Path: "/"}, target: "/", anyHost: true}
		direct = r.appendOnHosts(direct, noRule)
	}
	set := &entryPointSet{
		all:         append(direct, entryPointsViaHops(hops, direct)...),
		servers:     make(map[string][]Request, len(direct)),
		hostTargets: hostTargets,
	}
	for i := range set.all {
		if point := &set.all[i]; point.kind == toSubtree && !point.anyHost {
			set.servers[point.tree()] = append(set.servers[point.tree()], point.start)
		}
	}
	return set
}

// appendOnHosts appends an entry point. One for any host is appended once for
// each open host.
func (r *ruleSet) appendOnHosts(dst []entryPoint, point entryPoint) []entryPoint {
	if !point.anyHost {
		return append(dst, point)
	}
	for _, host := range r.openHosts() {
		host.Path = point.start.Path
		point.start = host
		dst = append(dst, point)
	}
	return dst
}

// findOpenHosts returns a few open hosts: those that no rule of the map tree
// takes as a whole, so that the entries for any host get their turn there.
func (r *ruleSet) findOpenHosts() []Request {
	var open []Request
	for _, hosts := range [...][]Request{{localhost}, r.origins()} {
		for _, req := range hosts {
			req.Path = "/any/page.html"
			if len(open) < maxOpenHosts && r.firstRuleFor(req) == nil {
				open = append(open, req)
			}
		}
	}
	if len(open) == 0 {
		return []Request{unknownHost}
	}
	return open
}

// entryPointsViaHops joins each hop to the direct entry points at or below the
// URL that it leads to.
func entryPointsViaHops(hops, direct []entryPoint) []entryPoint {
	if len(hops) == 0 {
		return nil
	}
	byOrigin := map[string][]entryPoint{}
	for _, point := range direct {
		origin := point.start.Origin()
		byOrigin[origin] = append(byOrigin[origin], point)
	}
	var joined []entryPoint
	for _, hop := range hops {
		next, err := parseHopTarget(hop.target)
		if err != nil || hop.kind != toSubtree {
			continue
		}
		for _, point := range byOrigin[next.Origin()] {
			rest, isBelow := strings.CutPrefix(point.start.Path, next.Path)
			if !isBelow || point.kind == byPattern {
				continue
			}
			point.source = hop.source
			point.hopKey = point.start.Subject()
			point.start = hop.start
			point.start.Path += rest
			joined = append(joined, point)
		}
	}
	return joined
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
	for _, point := range r.rules.entryPoints().all {
		if point.kind != toSubtree {
			continue
		}
		for _, tree := range r.underSearchPath(point.target) {
			mounts = append(mounts, Mount{At: point.start, Tree: tree, Source: point.source})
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
