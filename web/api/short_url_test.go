package api

import (
	"net/http"
	"testing"
)

func TestShortURLs(t *testing.T) {
	f := newFixture(t)
	list := func(query string) shortURLsResponse {
		return decode[shortURLsResponse](t, f.call("author", "GET /api/v1/short-urls?"+query, ""))
	}
	added := f.call("author", "POST /api/v1/short-urls", `{"from":"/work","to":"www.example.com/jobs.html","status":301}`)
	equal(t, "revision", decode[changeResponse](t, added).Revision, 2)
	first := list("limit=2")
	equal(t, "paging", []int{len(first.ShortURLs), first.Total, first.NextOffset}, []int{2, 3, 2})
	work := list("mine=true&kind=vanity").ShortURLs[0]
	equal(t, "entry", []string{work.URL, string(work.State), work.ChangedBy}, []string{"https://www.example.com/work", "works", "author"})

	const edit = "POST /api/v1/short-urls/edit"
	f.wantProblem(f.call("author", edit, `{"action":"delete","ids":["`+work.ID+`","`+first.ShortURLs[0].ID+`"]}`), http.StatusForbidden, "not yours")
	f.wantProblem(f.call("author", edit, `{"action":"rename","ids":["`+work.ID+`"]}`), http.StatusUnprocessableEntity, "action")
	f.call("author", edit, `{"action":"status","status":302,"ids":["`+work.ID+`"]}`)
	equal(t, "status", list("q=work").ShortURLs[0].Status, 302)
}
