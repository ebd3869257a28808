package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
)

// namedHosts is how many hosts a message names before it counts the rest.
const namedHosts = 3

// aliasReach says on which of a page's hosts its alias works.
func aliasReach(r *resolver.Resolver, page, alias string) Verdict {
	parent, _ := resolver.Split(page)
	byOrigin := map[string][]resolver.Request{}
	for _, req := range guard.Addresses(r, resolver.Join(parent, alias)) {
		byOrigin[req.Origin()] = append(byOrigin[req.Origin()], req)
	}
	var found reach
	for _, origin := range servingOrigins(r, page) {
		if requests := byOrigin[origin]; len(requests) > 0 {
			found.add(firstOpening(r, requests, page))
		}
	}
	return found.verdict(r)
}

func firstOpening(r *resolver.Resolver, requests []resolver.Request, page string) (resolver.Request, bool) {
	for _, req := range requests {
		if req, ok := opening(r, req, page); ok {
			return req, true
		}
	}
	return requests[0], false
}

// vanityReach says on which of a page's hosts its vanity path works.
func vanityReach(r *resolver.Resolver, page, value string) Verdict {
	vanity, _ := resolver.ParseVanity(value)
	origins := []string{vanity.Origin()}
	if !vanity.Bound() {
		origins = servingOrigins(r, page)
	}
	var found reach
	for _, origin := range origins {
		req := guard.Request(origin, vanity.Key)
		result, err := r.Resolve(req)
		shows := result.Kind == resolver.Found && result.Path == page
		redirects := result.Kind == resolver.Redirect && (result.Target == page || result.Target == page+".html")
		found.add(req, err == nil && (shows || redirects))
	}
	verdict := found.verdict(r)
	if verdict.State == Hidden && !r.AllowsVanity(page) && !r.AllowsVanity(resolver.Join(page, resolver.ContentNode)) {
		verdict.Other = resolver.Source{Kind: resolver.FromSetting, Path: resolver.Join(resolver.EnvironmentsPath, r.Name())}
		verdict.Message = "The settings switch vanity paths off for this page. Ask an admin."
	}
	return verdict
}

func servingOrigins(r *resolver.Resolver, page string) []string {
	var origins []string
	for _, host := range ServingHosts(r, page) {
		origins = append(origins, host.Origin)
	}
	if len(origins) == 0 {
		return []string{guard.Local}
	}
	// Public hosts make the better examples.
	if i := slices.Index(origins, guard.Local); i >= 0 {
		origins = append(slices.Delete(origins, i, i+1), guard.Local)
	}
	return origins
}

// A reach is one request for each host, sorted by whether it gets to the page.
type reach struct{ working, hidden []resolver.Request }

func (found *reach) add(req resolver.Request, works bool) {
	if works {
		found.working = append(found.working, req)
	} else {
		found.hidden = append(found.hidden, req)
	}
}

func (found *reach) verdict(r *resolver.Resolver) Verdict {
	verdict := Verdict{State: Free, Message: "It is free."}
	for _, req := range found.working {
		verdict.URLs = append(verdict.URLs, req.URL())
	}
	for _, req := range found.hidden {
		verdict.HiddenOn = append(verdict.HiddenOn, req.Origin())
	}
	if len(found.hidden) == 0 {
		return verdict
	}
	verdict.State, verdict.Other = Hidden, guard.Decider(r, found.hidden[0])
	verdict.Message = "It is hidden on " + listOrigins(verdict.HiddenOn)
	if verdict.Other.Path != "" {
		verdict.Message += ", where " + name(verdict.Other) + " comes first"
	}
	verdict.Message += "."
	return verdict
}

func listOrigins(origins []string) string {
	if len(origins) <= namedHosts {
		return strings.Join(origins, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(origins[:namedHosts], ", "), len(origins)-namedHosts)
}
