package ruleform

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func (in intent) isSecureHost() bool { return in.wholeHost() && in.scheme == "https" && in.port == 443 }

// httpTwin returns the redirect for the http address of an https host.
func (in intent) httpTwin() intent {
	twin := intent{reach: reach{origin: origin{"http", in.host, 80}}, target: in.url(), status: 301, keepRest: true}
	if !in.serves() {
		// Straight to the end, not by way of another redirect.
		twin.target, twin.status, twin.keepRest = in.target, in.status, in.keepRest
		if !schemeText.MatchString(in.target) {
			twin.target = in.String() + in.target
		}
	}
	return twin
}

// HTTPRedirect returns the node that redirects the http address of the https host
// at path, to it or to its target, or "". That is the http host itself if it has
// no other rule.
func HTTPRedirect(r *resolver.Resolver, path string) string {
	secure, ok := read(r, catchAll(r, path))
	if !ok || !secure.isSecureHost() {
		return ""
	}
	want := secure.httpTwin()
	host := (&draft{Plan: Plan{After: r}}).findHost(want.origin)
	if host == "" {
		return ""
	}
	rule, others := catchAll(r, host), r.Tree().Node(host).Len()
	if twin, ok := read(r, rule); !ok || twin.target != want.target && twin.target != secure.url() || rule == host && others > 0 {
		return ""
	}
	if others > 1 {
		return rule
	}
	return host
}

// planHTTP gives an https host its http redirect, in place of the one at old.
func (d *draft) planHTTP(secure intent, old string) {
	in := secure.httpTwin()
	if old != "" {
		was, _ := read(d.After, catchAll(d.After, old))
		if d.node(old) == nil || resolver.Within(d.Path, old) || secure.isSecureHost() && was.equal(in) {
			return
		}
		d.do(store.Delete{Path: old})
		if was.reach != in.reach || !secure.isSecureHost() {
			d.note("The redirect of %s goes.", was.url())
		}
	}
	if !secure.isSecureHost() {
		return
	}
	twin := *d
	twin.Path = ""
	if twin.checkFree(in) != nil || twin.putAhead(in) != nil || twin.checkLoop(in) != nil {
		d.note("%s is left as it is, because another rule decides what it does.", in.url())
		return
	}
	twin.note("Requests to %s are redirected to %s as well.", in.url(), in.target)
	twin.Path = d.Path
	*d = twin
}
