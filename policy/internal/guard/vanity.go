package guard

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// probeVanity probes a vanity path on every host that it could apply to.
func (p *prober) probeVanity() {
	vanity, ok := resolver.ParseVanity(p.cause.Value)
	if !ok {
		return
	}
	seen := map[resolver.Request]bool{}
	for _, address := range slices.Concat(p.survey.hosts, p.claimsTo(vanity.Key).hosts, p.tenants(), unknownHosts()) {
		if address.Path = vanity.Key; !seen[address] && mayApply(vanity, address) {
			seen[address] = true
			p.probeAddress(address)
		}
	}
}

// claims are what the vanity paths with one key single out, before or after.
type claims struct {
	hosts      []resolver.Request // that they are bound to
	extensions []string           // of their targets
}

func (p *prober) claimsTo(key string) claims {
	found, ok := p.claims[key]
	if ok {
		return found
	}
	for _, claim := range slices.Concat(p.after.Tree().VanitiesAt(key), p.before.Tree().VanitiesAt(key)) {
		if claim.Bound() {
			found.hosts = append(found.hosts, Request(claim.Origin(), "/"))
		}
		if extension := path.Ext(claim.Target); extension != "" {
			found.extensions = appendNew(found.extensions, extension)
		}
	}
	p.claims[key] = found
	return found
}

// mayApply rules out the hosts that a bound vanity path cannot match. Its host
// is a pattern, in which a dot stands for any one character.
func mayApply(vanity resolver.Vanity, req resolver.Request) bool {
	if strings.ContainsAny(vanity.Prefix, patternChars+`\`) {
		return true
	}
	host := fmt.Sprintf("%s/%s.%d", req.Scheme, req.Host, req.Port)
	return slices.EqualFunc([]rune(vanity.Prefix), []rune(host), func(want, have rune) bool { return want == '.' || want == have })
}

func unknownHosts() []resolver.Request {
	return []resolver.Request{Request(Local, "/"), Request(anyOrigin, "/")}
}

// tenants returns the hosts that a rule such as (.+).example.com → /content/$1
// has content for.
func (p *prober) tenants() []resolver.Request {
	var hosts []resolver.Request
	for _, t := range p.survey.tenancies {
		for site := range p.before.Tree().Node(t.folder).Children() {
			if p.spend() {
				hosts = append(hosts, Addresses(p.before, path.Join(t.folder, site.Name(), t.below, unused))...)
			}
		}
	}
	return hosts
}

func (p *prober) findRivalVanity() {
	vanity, _ := resolver.ParseVanity(p.cause.Value)
	for _, claim := range p.before.Tree().VanitiesAt(vanity.Key) {
		if p.owns(claim.Target) || claim.Bound() && vanity.Bound() && claim.Origin() != vanity.Origin() {
			continue
		}
		p.report(Takeover{
			URL:     Request(cmp.Or(vanity.Origin(), claim.Origin(), Local), vanity.Key).URL(),
			Other:   resolver.Source{Kind: resolver.FromVanity, Path: claim.Target, Text: claim.Value},
			Dormant: true,
		})
		return
	}
}
