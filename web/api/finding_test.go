package api

import (
	"net/http"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

func TestFindings(t *testing.T) {
	f := newFixture(t)
	f.wantResponse(f.call("viewer", "GET /api/v1/findings?env=dev", ""), `{"findings":[],"total":0,"errors":0,"revision":1}`)
	_, err := f.store.Commit(t.Context(), store.Change{Author: "admin", Ops: []store.Op{
		set("/content/en/jobs/jcr:content", resolver.PropAlias, "company"),
		set("/content/de/jcr:content", resolver.PropAlias, "a/b"),
	}}, nil)
	must(t, err)

	first := decode[findingsResponse](t, f.call("viewer", "GET /api/v1/findings?env=dev&limit=1", ""))
	equal(t, "counts", []int{len(first.Findings), first.Errors, first.NextOffset}, []int{1, 1, 1})
	equal(t, "revision", first.Revision, 2)
	equal(t, "first code", first.Findings[0].Code, lint.AliasConflict)
	rest := decode[findingsResponse](t, f.call("viewer", "GET /api/v1/findings?env=dev&offset=1", ""))
	equal(t, "the rest", []int{len(rest.Findings), rest.NextOffset}, []int{first.Total - 1, 0})
	equal(t, "second code", rest.Findings[0].Code, lint.AliasInvalid)
	equal(t, "past the end", decode[findingsResponse](t, f.call("viewer", "GET /api/v1/findings?offset=99", "")).Findings, []lint.Finding{})

	f.wantProblem(f.call("viewer", "GET /api/v1/findings?env=nope", ""), http.StatusNotFound, "nope")
	f.wantProblem(f.call("viewer", "GET /api/v1/findings?limit=0", ""), http.StatusUnprocessableEntity, "limit")
}
