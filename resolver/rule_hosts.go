package resolver

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// A Host is an origin that the map tree has rules for: a scheme, host name and port.
type Host struct {
	Origin  string // such as "https://www.example.com"
	Path    string // the map node whose key names it
	Pattern bool   // the key is a pattern, and Origin only one thing that it matches
}

// Hosts lists the known hosts, sorted by origin, each once.
func (r *Resolver) Hosts() []Host { return slices.Clone(r.rules.hosts()) }

// Host returns the known host with this origin, if there is one.
func (r *Resolver) Host(origin string) (Host, bool) {
	hosts := r.rules.hosts()
	if i, found := slices.BinarySearchFunc(hosts, origin, compareOrigin); found {
		return hosts[i], true
	}
	return Host{}, false
}

func compareOrigin(h Host, origin string) int { return strings.Compare(h.Origin, origin) }

// A hostList holds the known hosts of a rule set. Its parts are built on first use.
type hostList struct {
	variables map[string]string
	hosts     lazy[[]Host]
	origins   lazy[[]Request]
}

func (r *ruleSet) hosts() []Host {
	return r.hostList.hosts.get(func() []Host { return findHosts(r.root, r.hostList.variables) })
}

// origins returns a request for "/" to each known host.
func (r *ruleSet) origins() []Request {
	return r.hostList.origins.get(func() (origins []Request) {
		for _, host := range r.hosts() {
			if req, err := ParseRequest(host.Origin); err == nil {
				origins = append(origins, req)
			}
		}
		return origins
	})
}

// findHosts returns the origins that the keys name, sorted. Where a literal key
// and a pattern give the same one, the literal key is kept.
func findHosts(root mapNode, variables map[string]string) []Host {
	var literal, patterns []Host
	// A key has named its host by the second level, unless a level is a folder
	// with an empty sling:match.
	const deepest = 3
	var visit func(parent mapNode, depth int)
	visit = func(parent mapNode, depth int) {
		for node := range parent.Children() {
			m := parent.child(node, variables)
			hosts := m.hosts()
			switch {
			case len(hosts) == 0 && depth < deepest:
				visit(m, depth+1)
			case len(hosts) > 0 && hosts[0].Pattern:
				patterns = append(patterns, hosts...)
			default:
				literal = append(literal, hosts...)
			}
		}
	}
	visit(root, 1)
	hosts := slices.Concat(literal, patterns)
	slices.SortStableFunc(hosts, func(a, b Host) int { return compareOrigin(a, b.Origin) })
	return slices.CompactFunc(hosts, func(a, b Host) bool { return a.Origin == b.Origin })
}

// hosts returns the origins that the node's key names. A key that stops at the
// scheme names none.
func (m mapNode) hosts() []Host {
	key := fillPort(m.key)
	isRegex := looksLikeRegex(key)
	samples := []string{strings.TrimSuffix(key, "$")}
	if isRegex || strings.Contains(key, `\`) {
		pattern, err := javaregex.Compile(anchored(key))
		if err != nil {
			return nil
		}
		samples = pattern.Samples()
	}
	var hosts []Host
	for _, sample := range samples {
		req, ok := parsePartialLookupKey(sample)
		if !ok || strings.ContainsAny(req.Host, "$^") {
			continue
		}
		// A key may be a regular expression in its path alone.
		isPattern := isRegex && !beginsWithOrigin(key, req)
		hosts = append(hosts, Host{Origin: req.Origin(), Path: m.path, Pattern: isPattern})
	}
	return hosts
}

// beginsWithOrigin reports whether key begins with the "scheme/host.port" of
// req, whether or not its dots are escaped.
func beginsWithOrigin(key string, req Request) bool {
	req.Path = ""
	return strings.HasPrefix(strings.ReplaceAll(key, `\.`, "."), req.Subject())
}

// firstRuleFor returns the first entry of the map tree whose pattern matches a request.
func (r *ruleSet) firstRuleFor(req Request) *entry {
	lookupKey := req.Subject()
	for _, e := range r.incoming.appendCandidates(make([]*entry, 0, 16), lookupKey) {
		if e.source.Kind == FromRule && e.matches(lookupKey) {
			return e
		}
	}
	return nil
}
