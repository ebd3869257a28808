package shorturls

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
)

// probePath is a path that no site has. Its visit shows what an origin does with a new one.
const probePath = "/waymark-probe"

// A site is where an origin sends the paths that nothing singles out.
type site struct {
	origins []string // on the way there, beginning with the one that was asked
	home    string   // the path below which they are looked up; "" if the origin is not known
}

// siteOf follows the origin of a request to its site.
func siteOf(env *resolver.Resolver, req resolver.Request) site {
	probe := resolver.Request{Scheme: req.Scheme, Host: req.Host, Port: req.Port, Path: probePath}
	var found site
	for _, hop := range env.Visit(probe).Hops {
		if !haveSameName(hop.Request.Path, probePath) {
			break
		}
		found.origins = append(found.origins, hop.Request.Origin())
		if hop.Unknown == resolver.UnknownHost {
			break
		}
		// The dispatcher may block a path with no extension, and still say where it would go.
		result := hop.Result
		if hop.By == resolver.LayerDispatcher {
			result, _ = env.Resolve(hop.SlingRequest())
		}
		if before, _, ok := strings.Cut(result.Path+result.PathInfo, probePath); ok {
			found.home = "/" + strings.TrimPrefix(before, "/")
		}
	}
	return found
}

// isMapped reports whether the site has a tree of its own.
func (s site) isMapped() bool { return s.home != "" && s.home != "/" }

// haveSameName reports whether two paths differ at most by ".html" or a final slash.
func haveSameName(a, b string) bool { return nameOf(a) == nameOf(b) }

func nameOf(path string) string { return strings.TrimSuffix(strings.TrimRight(path, "/"), ".html") }

// landing returns the hop at which a form has arrived at its site: past the redirects
// that a whole host makes, and past Apache's to another ending. A redirect that the
// row asks for stays on its own domain, where it can go ahead of such a rule.
func (c *rowCheck) landing(env *resolver.Resolver, form resolver.Request) resolver.Hop {
	hops := env.Visit(form).Hops
	origins := siteOf(env, form).origins
	for len(hops) > 1 {
		from := hops[0].Request
		to := hops[1].Request
		byApache := hops[0].By == resolver.LayerHTTPD && haveSameName(from.Path, to.Path)
		byHostRule := from.Path == to.Path && slices.Contains(origins, to.Origin())
		staysOnDomain := c.wantsRedirect() && !areTwins(from.Host, to.Host)
		if !byApache && (!byHostRule || staysOnDomain) {
			break
		}
		hops = hops[1:]
	}
	return hops[0]
}

// isInUse reports whether something answers at a landing.
func isInUse(landing resolver.Hop) bool {
	switch landing.Result.Kind {
	case resolver.Found, resolver.Redirect, resolver.Proxied:
		return true
	default:
		return false
	}
}

// servesPage reports whether the row's page belongs to the site of a landing.
func (c *rowCheck) servesPage(landing resolver.Hop) bool {
	if !c.address.hasHost {
		return true
	}
	hosts := c.judge.hostsServing(c.env, c.to.page)
	origin := landing.Request.Origin()
	if slices.ContainsFunc(hosts, func(host resolver.Host) bool { return host.Origin == origin }) {
		return true
	}
	if isInMapTree(c.env, origin) {
		return false
	}
	// Apache or a setting serves hosts that nothing names.
	site := siteOf(c.env, landing.Request)
	isSite := site.isMapped() || (site.home != "" && len(hosts) == 0)
	return isSite && resolver.Within(c.to.page, site.home)
}

func (j *Judge) hostsServing(env *resolver.Resolver, page string) []resolver.Host {
	hosts, ok := j.servingHosts[page]
	if ok {
		return hosts
	}
	hosts = policy.ServingHosts(env, page)
	if j.servingHosts == nil {
		j.servingHosts = map[string][]resolver.Host{}
	}
	j.servingHosts[page] = hosts
	return hosts
}

func isInMapTree(env *resolver.Resolver, origin string) bool {
	_, known := env.Host(origin)
	return known
}
