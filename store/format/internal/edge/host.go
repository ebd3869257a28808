package edge

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// unlistedName stands in for every host that no rule names.
const unlistedName = "unlisted.invalid"

var (
	namedOrigin = regexp.MustCompile(`^(https?)/([\w.-]{1,253})\.([1-9]\d{0,4})$`)
	usualPorts  = map[string]int{"http": 80, "https": 443}
)

// A rule is an entry of the engine's table. The lower rank is tried first.
type rule struct {
	resolver.Entry
	rank int
}

// A claim is the paths on one host that a rule may take.
type claim struct {
	*rule
	shape        // its text is a path
	loose   bool // a dot in the text stands for any character
	further bool // it is a part of another claim of its rule
}

// A host is a scheme, name and port, with the claims on it.
type host struct {
	request resolver.Request // with the name as the rules spell it
	claims  [][]claim
}

func (h host) unlisted() bool { return h.request.Host == unlistedName }

// origin is how the host's rows begin.
func (h host) origin() string {
	if h.unlisted() {
		return h.request.Scheme + "://" + anyHost
	}
	return strings.ToLower(h.request.Origin())
}

// A hostPart is what a shape says about scheme, host and port.
type hostPart struct {
	text  string // such as "https/www.example.com.443"
	whole bool   // a path follows
}

func (p hostPart) isAny() bool { return p.whole && strings.HasSuffix(p.text, "/"+anyHost) }

// named returns the one host that the part spells out, if it does.
func (p hostPart) named() (resolver.Request, bool) {
	found := namedOrigin.FindStringSubmatch(strings.ReplaceAll(p.text, anyChar, "."))
	if found == nil {
		return resolver.Request{}, false
	}
	port, err := strconv.ParseUint(found[3], 10, 16)
	return resolver.Request{Scheme: found[1], Host: found[2], Port: int(port)}, err == nil
}

func (p hostPart) covers(subject string) bool {
	if p.isAny() {
		return strings.HasPrefix(subject, strings.TrimSuffix(p.text, anyHost))
	}
	if len(p.text) > len(subject) || p.whole && len(p.text) < len(subject) {
		return false
	}
	for i := range len(p.text) {
		if p.text[i] != subject[i] && p.text[i] != anyChar[0] {
			return false
		}
	}
	return true
}

// gatherClaims files the shapes of all rules under their hosts.
func (p *planner) gatherClaims() map[hostPart][]claim {
	claims := map[hostPart][]claim{}
	entries := p.site.Incoming()
	for i, entry := range entries {
		r := &rule{entry, i}
		// A vanity path may still lose to a later rule. Its place is the earliest that it can have.
		if entry.Source.Kind == resolver.FromVanity && p.site.Settings().VanityPrecedence {
			r.rank -= len(entries)
		}
		p.expect(entry)
		for _, s := range entryShapes(entry) {
			part, path := cutHost(s)
			if !part.whole && s.ending == closed {
				continue
			}
			if _, named := part.named(); !part.whole && !named {
				p.leaveOut(r.Source, "its host is a pattern")
			}
			if len(encodePath(path.text)) > maxPath {
				path = shape{strings.ToValidUTF8(path.text[:maxPath/3], ""), opaque}
				p.leaveOut(r.Source, tooLong)
			}
			claims[part] = append(claims[part], claim{rule: r, shape: path})
		}
	}
	return claims
}

// entryShapes is shapesOf for an entry. A vanity path that reads as a pattern is
// still tried only for the paths that begin with its very text.
func entryShapes(entry resolver.Entry) []shape {
	v, _ := resolver.ParseVanity(entry.Source.Text)
	if entry.Source.Kind != resolver.FromVanity || !strings.ContainsAny(v.Key, `+*?|()[]{}^$\`) {
		return shapesOf(entry.Pattern)
	}
	if strings.Contains(v.Key, "|") { // What follows it matches on any host.
		v.Prefix = "^[^/]+/[^/]+"
	}
	return end(shapesOf(v.Prefix+resolver.Quote(v.Key)), opaque)
}

func cutHost(s shape) (hostPart, shape) {
	scheme, rest, _ := strings.Cut(s.text, "/")
	name, path, whole := strings.Cut(rest, "/")
	if !whole {
		return hostPart{text: s.text}, shape{"/", s.ending}
	}
	return hostPart{scheme + "/" + name, true}, shape{"/" + path, s.ending}
}

// hosts lists the hosts that rules name, and the unlisted ones unless a rule
// for some of them would tell them apart.
func (p *planner) hosts() []host {
	claims := p.gatherClaims()
	parts := slices.SortedFunc(maps.Keys(claims), func(a, b hostPart) int {
		return cmp.Or(strings.Compare(a.text, b.text), strings.Compare(strconv.FormatBool(a.whole), strconv.FormatBool(b.whole)))
	})
	var requests []resolver.Request
	for _, part := range parts {
		if req, ok := part.named(); ok {
			requests = append(requests, req)
		}
	}
	for scheme, port := range usualPorts {
		tellsApart := func(part hostPart) bool {
			return !part.whole && (strings.HasPrefix(part.text, scheme+"/") || strings.HasPrefix(scheme, part.text))
		}
		if !slices.ContainsFunc(parts, tellsApart) {
			requests = append(requests, resolver.Request{Scheme: scheme, Host: unlistedName, Port: port})
		} else {
			p.listedOnly = true
		}
	}
	// Servers ignore a name's letter case. Of two spellings, the gateway heeds the lower.
	slices.SortFunc(requests, func(a, b resolver.Request) int {
		return cmp.Or(strings.Compare(host{request: a}.origin(), host{request: b}.origin()), strings.Compare(b.Host, a.Host))
	})
	requests = slices.CompactFunc(requests, func(a, b resolver.Request) bool { return strings.EqualFold(a.Origin(), b.Origin()) })
	hosts := make([]host, len(requests))
	for i, req := range requests {
		hosts[i].request = req
		subject := req.Subject()
		for _, part := range parts {
			if part.covers(subject) {
				hosts[i].claims = append(hosts[i].claims, claims[part])
			}
		}
	}
	return hosts
}
