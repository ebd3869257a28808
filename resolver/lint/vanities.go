package lint

import (
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// checkVanities looks at the claims to each vanity key together.
func (p *pass) checkVanities() {
	if settings := p.site.Settings(); !settings.VanityPaths || deniesAll(settings) {
		return
	}
	hosts := sync.OnceValue(func() map[string][]resolver.Request { return hostsByFirstName(p.site) })
	plain := p.site.WithoutVanities()
	for claims := range p.scope.survey.Vanities() {
		if p.abandoned() {
			return
		}
		var inForce []resolver.Vanity
		for _, v := range claims {
			switch {
			case !p.site.AllowsVanity(v.Carrier):
				f := Finding{Code: VanityHidden, Path: v.Target, Other: p.environmentPath(), Detail: v.Value}
				p.report(f, "The vanity path %s is ignored, because its page is outside this environment's allow list.", v.Value)
			case !strings.HasSuffix(v.Prefix, ".-1"):
				inForce = append(inForce, v)
				if !p.checkTakes(v, plain, hosts) {
					p.checkHidden(v)
				}
			}
		}
		p.checkClaims(inForce)
	}
}

func sourceOf(v resolver.Vanity) resolver.Source {
	return resolver.Source{Kind: resolver.FromVanity, Path: v.Target, Text: v.Value}
}

// home returns a request for the vanity path on the host that it is meant for,
// and reports false if no host's rule serves its page.
func (p *pass) home(v resolver.Vanity) (resolver.Request, bool) {
	if v.Bound() {
		host, err := resolver.ParseRequest(v.Origin())
		return withPath(host, v.Key), err == nil
	}
	hosts := p.site.Servers(v.Target)
	if len(hosts) == 0 {
		return resolver.Request{Scheme: "http", Host: "localhost", Port: 80, Path: v.Key}, false
	}
	at := 0
	if len(hosts) > 1 {
		link, _ := p.site.Link(resolver.PagePath(v.Target), resolver.Request{})
		at = max(0, slices.IndexFunc(hosts, func(host resolver.Request) bool { return strings.HasPrefix(link, host.Origin()+"/") }))
	}
	return withPath(hosts[at], v.Key), true
}

func (p *pass) checkHidden(v resolver.Vanity) {
	req, served := p.home(v)
	result := resolve(p.site, req)
	switch {
	case result.Source.Kind == resolver.FromVanity:
		if v.Redirect && result.Source == sourceOf(v) {
			if journey := p.site.Follow(req); !p.checkLoop(journey) && redirects(journey) > 1 {
				p.reportChain(Finding{Path: v.Target, Example: req.URL(), Detail: v.Value}, journey, "")
			}
		}
		return
	case !served || result.Source.Kind == "" || resolver.CheckVanity(v.Value) != nil:
		return
	case result.Kind == resolver.Found && result.Path == v.Target:
		return // the page has that address anyway
	}
	f := Finding{Code: VanityHidden, Path: v.Target, Other: result.Source.Path, Example: req.URL(), Detail: v.Value}
	if !v.Bound() && p.bindingHelps(req, result) {
		f.Fix = bindVanity("Bind it to "+req.Host, v.Carrier, p.site.Tree().Node(v.Carrier), v, req)
	}
	p.report(f, "The vanity path %s does not work on %s, because %s has a longer pattern and goes first.", v.Key, req.Host, result.Source)
}

// bindingHelps reports whether a vanity path for req, once bound to its host,
// would go before the rule that hides it, and take no page's address.
func (p *pass) bindingHelps(req resolver.Request, hidden resolver.Result) bool {
	rule, _ := p.site.Rule(hidden.Source.Path)
	longer := func(entry resolver.Entry) bool { return len(entry.Pattern) >= len("^"+req.Subject()+"$") }
	return (hidden.Kind != resolver.Found || req.Path == "/") && !slices.ContainsFunc(rule.Incoming, longer)
}

// checkClaims reports those that tie with the winner for the same hosts.
func (p *pass) checkClaims(claims []resolver.Vanity) {
	if len(claims) < 2 {
		return
	}
	winners := map[string]resolver.Vanity{}
	for _, v := range claims {
		if winner, ok := winners[v.Prefix]; !ok || v.Order > winner.Order {
			winners[v.Prefix] = v
		}
	}
	for _, v := range claims {
		winner := winners[v.Prefix]
		if v.Order != winner.Order || v.Target == winner.Target {
			continue
		}
		f := Finding{Code: VanityConflict, Path: v.Target, Other: winner.Target, Detail: v.Key}
		req, served := p.home(v)
		for _, example := range [...]resolver.Request{req, {Scheme: "http", Host: "any.example", Port: 80, Path: v.Key}} {
			if f.Example == "" && resolve(p.site, example).Source == sourceOf(winner) {
				f.Example = example.URL()
			}
		}
		if theirs, _ := p.home(winner); served && !v.Bound() && theirs != req {
			f.Fix = bindVanity("Bind it to "+req.Host, v.Carrier, p.site.Tree().Node(v.Carrier), v, req)
		}
		p.report(f, "The vanity path %s is also claimed by %s, which wins only because it comes first in the tree.", v.Key, winner.Target)
	}
}

// firstName returns the first segment of a path, up to a dot.
func firstName(path string) string {
	name := strings.TrimPrefix(path, "/")
	if end := strings.IndexAny(name, "/."); end >= 0 {
		return name[:end]
	}
	return name
}

// hostsByFirstName says on which hosts a path with some first name could be a
// page's address, which spares trying each vanity path on each host.
func hostsByFirstName(site *resolver.Resolver) map[string][]resolver.Request {
	hosts := map[string][]resolver.Request{}
	add := func(name string, host resolver.Request) {
		name, host.Path = firstName(name), ""
		if known := hosts[name]; len(known) == 0 || known[len(known)-1] != host {
			hosts[name] = append(known, host)
		}
	}
	for _, mount := range site.Mounts() {
		if mount.At.Path != "/" {
			add(mount.At.Path, mount.At)
			continue
		}
		for child := range site.Tree().Node("/" + strings.Trim(mount.Tree, "/")).Children() {
			for _, name := range append(child.Aliases(), child.Name()) {
				add(name, mount.At)
			}
		}
	}
	return hosts
}

// checkTakes reports whether the vanity path takes a page's address. It spares
// "/", which is how a home page is chosen.
func (p *pass) checkTakes(v resolver.Vanity, plain *resolver.Resolver, hostsByName func() map[string][]resolver.Request) bool {
	if v.Key == "/" {
		return false
	}
	home, _ := p.home(v)
	hosts := []resolver.Request{home}
	if !v.Bound() {
		hosts = append(hosts, hostsByName()[firstName(v.Key)]...)
	}
	for _, host := range hosts {
		for _, ending := range [...]string{".html", ""} {
			req := withPath(host, v.Key+ending)
			rightful := resolve(plain, req)
			if rightful.Kind != resolver.Found || rightful.Path == v.Target || resolve(p.site, req).Source != sourceOf(v) {
				continue
			}
			f := Finding{Code: VanityTakesPage, Path: v.Target, Other: rightful.Path, Example: req.URL(), Detail: v.Value}
			p.report(f, "The vanity path %s takes the address of %s on %s.", v.Key, rightful.Path, host.Host)
			return true
		}
	}
	return false
}
