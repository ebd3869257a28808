package api

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestEveryRouteIsDocumentedAndNothingElse(t *testing.T) {
	f := newFixture(t)
	var patterns []string
	ids := map[string]bool{}
	for _, r := range new(server).routes() {
		pattern := r.pattern
		e, ok := f.document.endpoint(pattern)
		equal(t, pattern+" is published, with an id of its own", ok && !ids[e.ID], true)
		patterns, ids[e.ID] = append(patterns, pattern), true

		var wildcards []string
		for _, match := range wildcard.FindAllStringSubmatch(pattern, -1) {
			wildcards = append(wildcards, match[1])
		}
		equal(t, pattern+": path parameters", e.parametersIn("path"), wildcards)
	}
	equal(t, "operations", slices.Sorted(maps.Keys(operations())), slices.Sorted(slices.Values(patterns)))
}

func TestSchemaNamesAreDistinctAndAllInUse(t *testing.T) {
	published := newFixture(t).document.Components.Schemas
	equal(t, "names", slices.Sorted(maps.Values(schemaNames)), slices.Sorted(maps.Keys(published)))
}

var wildcard = regexp.MustCompile(`\{(\w+)\.*\}`)

func (e endpoint) parametersIn(place string) (names []string) {
	for _, p := range e.Parameters {
		if p.In == place {
			names = append(names, p.Name)
		}
	}
	slices.Sort(names)
	return names
}

// A handler that refuses an unknown name lists the names that it knows.
func TestDocumentedRequestsAreThoseThatHandlersRead(t *testing.T) {
	f := newFixture(t)
	offered := func(got reply) []string {
		_, list, found := strings.Cut(f.wantProblem(got, http.StatusUnprocessableEntity, `"unknown" is not a`).Detail, "here: use ")
		if list, _, _ = strings.Cut(list, ", and "); !found {
			return nil
		}
		return slices.Sorted(strings.SplitSeq(list, ", "))
	}
	for pattern, op := range operations() {
		e, _ := f.document.endpoint(pattern)
		line := wildcard.ReplaceAllString(pattern, "1")
		equal(t, pattern+" needs a token", f.call("nobody", line, "").status == http.StatusUnauthorized, len(e.Security) > 0)
		if len(e.Security) == 0 {
			continue
		}
		equal(t, pattern+": parameters", e.parametersIn("query"), offered(f.call("admin", line+"?unknown=1", "")))
		if op.body != nil {
			fields := f.document.Components.Schemas[schemaName(op.body)].Properties
			equal(t, pattern+": fields", slices.Sorted(maps.Keys(fields)), offered(f.call("admin", line, `{"unknown":1}`)))
		}
	}
}

func TestAResponseThatStraysFromTheDocumentIsCaught(t *testing.T) {
	d := newFixture(t).document
	for _, c := range []struct {
		pattern    string
		status     int
		body, want string
	}{
		{"GET /api/v1/new", 200, `{}`, "the route is not documented"},
		{"GET /healthz", 418, `{}`, "the status is not documented"},
		{"GET /healthz", 200, `{"status":"ok","ready":true,"uptime":1}`, "body.uptime is not documented"},
		{"GET /healthz", 200, `{"ready":true}`, "body.status is missing"},
		{"GET /api/v1/groups", 200, `{"groups":[{"name":"a","grants":null,"members":[]}]}`, "body.groups[].grants is no array"},
	} {
		got := reply{c.status, http.Header{"Content-Type": {jsonType}}, c.body}
		equal(t, c.body, d.mismatches(c.pattern, got), []string{c.want})
	}
}

func TestGateways(t *testing.T) {
	f := newFixture(t)
	f.wantResponse(f.call("viewer", "GET /api/v1/gateways", ""), `{"gateways":[],"publishing":false,"revision":1}`)
	f = newFixture(t, func(c *Config) {
		c.Fleet = func() Fleet {
			return Fleet{Followers: []Follower{{Name: "edge-1", Environment: "default", Heard: time.Unix(0, 0).UTC(), Ready: true, Revision: 1}}}
		}
	})
	f.wantResponse(f.call("viewer", "GET /api/v1/gateways", ""), `{"gateways":[{"name":"edge-1","env":"default","heard":"1970-01-01T00:00:00Z",`+
		`"ready":true,"stopped":false,"revision":1,"comparable":false}],"publishing":true,"revision":1}`)
}
