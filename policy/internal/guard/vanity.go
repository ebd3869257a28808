package guard

import (
	"cmp"
	"path"
	"slices"

	"github.com/waymark/waymark/resolver"
)

// probeVanity probes a vanity path on every host. Even a bound one is tried on
// them all, since the dots in its host match any character.
func (p *prober) probeVanity() {
	vanity, ok := resolver.ParseVanity(p.cause.Value)
	if !ok {
		return
	}
	// A claim brings its own host, and a target such as report.pdf its own extension.
	var hosts []resolver.Request
	var extensions []string
	for _, claim := range slices.Concat(p.after.Tree().VanitiesAt(vanity.Key), p.before.Tree().VanitiesAt(vanity.Key)) {
		if claim.Bound() {
			hosts = append(hosts, Request(claim.Origin(), "/"))
		}
		if extension := path.Ext(claim.Target); extension != "" && !slices.Contains(extensions, extension) {
			extensions = append(extensions, extension)
		}
	}
	seen := map[resolver.Request]bool{}
	for _, address := range slices.Concat(p.survey.hosts, hosts, p.tenants(), unknownHosts()) {
		if address.Path = vanity.Key; seen[address] {
			continue
		}
		seen[address] = true
		p.probeAddress(address)
		for _, extension := range extensions {
			p.probe(withSuffix(address, extension))
		}
	}
}

func unknownHosts() []resolver.Request {
	return []resolver.Request{Request(Local, "/"), Request("https://any.example", "/")}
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
