package resolver

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

const typedSite = `{
"content": {
	"page": {"sling:resourceType": "acme/page"},
	"own": {"sling:resourceType": "acme/page", "sling:resourceSuperType": "/libs/acme/page"},
	"folder": {"jcr:primaryType": "sling:Folder"},
	"round": {"sling:resourceType": "acme/a"}},
"apps": {"acme": {"page": {"sling:resourceSuperType": "core/page"}, "a": {"sling:resourceSuperType": "acme/b"}, "b": {"sling:resourceSuperType": "/apps/acme/a"}}},
"libs": {"acme": {"page": {}}, "core": {"page": {}}}}`

func TestTypes(t *testing.T) {
	r := site(t, typedSite)
	for path, want := range map[string]string{
		"/content/page":   "[{acme/page /apps/acme/page [/libs/acme/page]} {core/page /libs/core/page []} {sling/servlet/default  []}] <nil>",
		"/content/own":    "{/libs/acme/page /libs/acme/page []} {sling/servlet/default  []}] <nil>",
		"/content/folder": "[{sling/Folder  []} {sling/servlet/default  []}] <nil>",
		"/content/round":  "cycle: acme/a → acme/b → /apps/acme/a",
	} {
		resource, _ := r.Get(path)
		if got := fmt.Sprintln(r.Types(resource)); !strings.HasSuffix(got, want+"\n") {
			t.Errorf("%s: %s", path, got)
		}
	}
}

func TestGet(t *testing.T) {
	r := site(t, typedSite)
	base, _ := r.Get("/content/page")
	for name, want := range map[string][2]string{
		"acme/page": {"/apps/acme/page", ""}, "core/page": {"/libs/core/page", ""},
		"../own": {"", "/content/own"}, "/content//own/": {"/content/own", "/content/own"}, "/content/page.html": {"", ""},
	} {
		alone, _ := r.Get(name)
		relative, _ := r.GetFrom(base, name)
		if got := [2]string{alone.Path, relative.Path}; got != want {
			t.Errorf("%s gives %q, want %q", name, got, want)
		}
	}
}

func TestDecode(t *testing.T) {
	type page struct {
		Title  string    `prop:"jcr:title"`
		Order  int8      `prop:"order"`
		Hidden bool      `prop:"hidden"`
		Scores []float64 `prop:"scores"`
		From   time.Time `prop:"from"`
		Kept   string    `prop:"absent"`
		Views  uint16    `prop:"views"`
	}
	props := func(text string) Props { return parseTree(t, text).Root().Props() }
	got := page{Kept: "default"}
	must(t, props(`{"jcr:title": ["A", "B"], "order": "7", "views": 9, "hidden": "TRUE", "scores": 1.5, "from": "2026-01-31T12:00:00.000Z"}`).Decode(&got))
	if diff := cmp.Diff(page{"A", 7, true, []float64{1.5}, time.Date(2026, 1, 31, 12, 0, 0, 0, time.UTC), "default", 9}, got); diff != "" {
		t.Error(diff)
	}
	checkError(t, props(`{"order": 300}`).Decode(&got), "order = 300 does not fit the field Order int8")
	checkError(t, props(`{"views": -1}`).Decode(&got), "views = -1 does not fit the field Views uint16")
	checkError(t, props(`{}`).Decode(got), "pointer to a struct")
}
