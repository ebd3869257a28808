package resolver

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// A Host is a scheme, host name and port that the map tree has rules for.
type Host struct {
	Origin  string // such as "https://www.example.com"
	Path    string // the map node whose key names it
	Pattern bool   // the key is a pattern, and Origin only one thing that it matches
}

// Hosts lists the known hosts, sorted by origin, each once.
func (r *Resolver) Hosts() []Host { return slices.Clone(r.rules.hosts()) }

func compareOrigin(h Host, origin string) int { return strings.Compare(h.Origin, origin) }

func findHosts(root mapNode, variables map[string]string) []Host {
	var literal, patterns []Host
	// A key has named its host by the second level, unless a level is a folder
	// with an empty sling:match.
	const deepest = 3
	var visit func(parent mapNode, depth int)
	visit = func(parent mapNode, depth int) {
		for node := range parent.Children() {
			m := parent.child(node, variables)
			switch hosts := m.hosts(); {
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

// hosts returns the hosts that the node's key names, if it gets that far.
func (m mapNode) hosts() []Host {
	key := fillPort(m.key)
	samples, isPattern := []string{strings.TrimSuffix(key, "$")}, looksLikeRegex(key)
	if isPattern || strings.Contains(key, `\`) {
		pattern, err := javaregex.Compile(anchored(key))
		if err != nil {
			return nil
		}
		samples = pattern.Samples()
	}
	var hosts []Host
	for _, sample := range samples {
		if req, ok := parsePartialLookupKey(sample); ok && !strings.ContainsAny(req.Host, "$^") {
			literal := !isPattern || strings.HasPrefix(strings.ReplaceAll(key, `\.`, "."), strings.TrimSuffix(req.Subject(), req.Path))
			hosts = append(hosts, Host{req.Origin(), m.path, !literal})
		}
	}
	return hosts
}

// firstRuleFor returns the first entry of the map tree whose pattern matches a request.
func (r *ruleSet) firstRuleFor(req Request) *entry {
	subject := req.Subject()
	for _, e := range r.incoming.appendCandidates(make([]*entry, 0, 16), subject) {
		if e.source.Kind == FromRule && e.matches(subject) {
			return e
		}
	}
	return nil
}

func (e *entry) matches(text string) bool {
	_, ok, _ := e.pattern.Find(text)
	return ok
}
