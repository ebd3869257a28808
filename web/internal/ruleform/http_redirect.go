package ruleform

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// isHTTPSHost reports whether a rule is for a whole https host on the default port.
func (rule plainRule) isHTTPSHost() bool {
	return rule.isWholeHost() && rule.origin.Scheme == "https" && rule.origin.Port == 443
}

// httpRedirect returns the rule for the http address of an https host. It leads
// to the https host or, if that redirects too, straight to its target.
func (rule plainRule) httpRedirect() plainRule {
	httpHost := coverage{origin: mapkey.Origin{Scheme: "http", Host: rule.origin.Host, Port: 80}}
	if rule.serves() {
		return plainRule{coverage: httpHost, target: rule.url(), status: 301, keepRest: true}
	}
	target := absoluteURL(rule.target, rule.origin)
	return plainRule{coverage: httpHost, target: target, status: rule.status, keepRest: rule.keepRest}
}

// HTTPRedirect returns the node that redirects the http address of the https host
// at path, to that host or to its target. It returns "" if there is none. The node
// is the http host itself if that has no other rule, so it can be deleted whole.
func HTTPRedirect(r *resolver.Resolver, path string) string {
	httpsRule, ok := readRule(r, catchAll(r, path))
	if !ok || !httpsRule.isHTTPSHost() {
		return ""
	}
	want := httpsRule.httpRedirect()
	host := findHost(r, want.origin)
	if host == "" {
		return ""
	}
	rulePath := catchAll(r, host)
	httpRule, ok := readRule(r, rulePath)
	followsHTTPS := httpRule.target == want.target || httpRule.target == httpsRule.url()
	if !ok || !followsHTTPS {
		return ""
	}
	children := r.Tree().Node(host).Len()
	switch {
	case rulePath == host && children > 0:
		return "" // Deleting it would delete other rules.
	case children > 1:
		return rulePath
	}
	return host
}

// planHTTPRedirect keeps a host's http redirect in step with its https rule.
// oldPath is the redirect that the rule had before the edit, or "".
func (p *planner) planHTTPRedirect(httpsRule plainRule, oldPath string) {
	want := httpsRule.httpRedirect()
	if oldPath != "" {
		if p.node(oldPath) == nil || resolver.Within(p.Path, oldPath) {
			return // It is gone, or the edited rule has moved into it.
		}
		old, _ := readRule(p.After, catchAll(p.After, oldPath))
		if httpsRule.isHTTPSHost() && old.equal(want) {
			return
		}
		p.apply(store.Delete{Path: oldPath})
		if !httpsRule.isHTTPSHost() || old.coverage != want.coverage {
			p.note("The redirect of %s goes.", old.url())
		}
	}
	if !httpsRule.isHTTPSHost() {
		return
	}
	attempt := *p
	attempt.Path = "" // a new rule
	if attempt.checkDuplicate(want) != nil || attempt.writeInOrder(want) != nil || attempt.checkLoop(want) != nil {
		p.note("%s is left as it is, because another rule decides what it does.", want.url())
		return
	}
	attempt.note("Requests to %s are redirected to %s as well.", want.url(), want.target)
	attempt.Path = p.Path
	*p = attempt
}
