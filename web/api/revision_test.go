package api

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

const aboutContent = "/content/en/about/jcr:content"

func (f *fixture) setAlias(user, alias string) {
	f.t.Helper()
	got := f.call(user, "POST /api/v1/changes", `{"ops":[{"op":"set","path":"`+aboutContent+`","props":{"sling:alias":"`+alias+`"}}]}`)
	equal(f.t, got.body, got.status, http.StatusOK)
}

func TestRevisionsArePagedAndFiltered(t *testing.T) {
	f := newFixture(t)
	f.setAlias("author", "firm")
	f.setAlias("admin", "us")
	for query, want := range map[string][]uint64{ // the last is nextBefore
		"":                 {3, 2, 1, 0},
		"limit=2":          {3, 2, 2},
		"limit=1&before=2": {1, 0},
		"author=author":    {2, 0},
		"path=/etc/map":    {1, 0},
		"path=/nowhere":    {0},
	} {
		response := decode[revisionsResponse](t, f.call("viewer", "GET /api/v1/revisions?"+query, ""))
		var got []uint64
		for _, r := range response.Revisions {
			got = append(got, r.Number)
		}
		equal(t, query, append(got, response.NextBefore), want)
	}
	f.wantProblem(f.call("viewer", "GET /api/v1/revisions?path=content", ""), http.StatusUnprocessableEntity, "content")
	f.wantProblem(f.call("viewer", "GET /api/v1/revisions/4", ""), http.StatusNotFound, "the latest is 3")
	f.wantProblem(f.call("viewer", "GET /api/v1/revisions/last", ""), http.StatusNotFound, "give its number")
}

func TestARevisionsEdits(t *testing.T) {
	f := newFixture(t)
	f.call("admin", "POST /api/v1/changes", `{"ops":[{"op":"move","path":"/content/en/about","to":"/content/en/us"},
		{"op":"set","path":"/content/en/us/jcr:content","props":{"sling:alias":"about"}}]}`)
	for query, want := range map[string]string{
		"limit=1":  `[{"kind":"moved","path":"/content/en/us","from":"/content/en/about","carried":1,"before":{},"after":{}}],"editCount":2,"nextOffset":1}`,
		"offset=1": `[{"kind":"changed","path":"/content/en/us/jcr:content","before":{"sling:alias":"company"},"after":{"sling:alias":"about"}}],"editCount":2}`,
		"offset=9": `[],"editCount":2}`,
	} {
		_, got, _ := strings.Cut(f.call("viewer", "GET /api/v1/revisions/2?"+query, "").body, `"edits":`)
		equal(t, query, got, want)
	}
}

func TestRevert(t *testing.T) {
	f := newFixture(t)
	f.setAlias("admin", "firm")
	f.setAlias("author", "us")
	revert := func(user, number, body, wantRevision, wantAlias string) {
		t.Helper()
		got := f.call(user, "POST /api/v1/revisions/"+number+"/revert", body)
		equal(t, got.body, string(decode[map[string]json.RawMessage](t, got)["revision"]), wantRevision)
		equal(t, "alias", f.store.State().Snapshot.Tree().Node(aboutContent).Props().Text(resolver.PropAlias), wantAlias)
	}
	const older = "POST /api/v1/revisions/2/revert"
	collision := f.wantProblem(f.call("admin", older, ""), http.StatusConflict, "in revision 3, author changed sling:alias of "+aboutContent)
	equal(t, "path", collision.Path, aboutContent)
	f.wantProblem(f.call("author", older, `{"force":true}`), http.StatusConflict, "ask an admin")
	f.wantProblem(f.call("admin", older+"?dryRun=true", ""), http.StatusUnprocessableEntity, "not a parameter")
	f.wantProblem(f.call("admin", older, `{"dry":true}`), http.StatusUnprocessableEntity, "dry")

	revert("admin", "2", `{"force":true,"dryRun":true}`, "3", "us")
	revert("admin", "2", `{"force":true,"message":"Back"}`, "4", "company")
	revert("author", "4", "", "5", "us")
	latest := decode[revisionsResponse](t, f.call("viewer", "GET /api/v1/revisions", "")).Revisions
	equal(t, "messages", []string{latest[0].Message, latest[1].Message},
		[]string{"Revert revision 4", "Back\n\nConfirmed in spite of:\nThis change overwrites later work: in revision 3, author changed sling:alias of " + aboutContent + "."})
	equal(t, "forced", []bool{latest[0].Forced, latest[1].Forced}, []bool{false, true})
}
