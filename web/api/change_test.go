package api

import (
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
)

const postChanges = "POST /api/v1/changes"

// wantChange checks how the answer to a change begins.
func (f *fixture) wantChange(got reply, start string) {
	f.t.Helper()
	if got.status != http.StatusOK || !strings.HasPrefix(got.body, start) {
		f.t.Errorf("got %d %s, want it to begin with %s", got.status, got.body, start)
	}
}

func TestChange(t *testing.T) {
	const ops = `"ops": [
		{"op": "set", "path": "/content/en/jobs/jcr:content", "props": {"sling:alias": ["work"], "n": 9007199254740993, "on": true, "jcr:title": null}},
		{"op": "move", "path": "/content/en/jobs", "to": "/content/de/jobs"},
		{"op": "order", "path": "/content", "names": ["de", "en"]},
		{"op": "delete", "path": "/content/en/about"}]}`
	f := newFixture(t)
	f.wantChange(f.call("admin", postChanges, `{"dryRun": true, "base": null, `+ops), `{"revision":1,"changed":true,"dryRun":true,`)
	f.wantChange(f.call("admin", postChanges, "\uFEFF"+`{"message": "why", "base": 1, "force": false, `+ops), `{"revision":2,"changed":true,"dryRun":false,`)
	f.wantChange(f.call("admin", postChanges, `{"ops": [{"op": "set", "path": "/content"}]}`), `{"revision":2,"changed":false,"dryRun":false,`)

	f.wantResponse(f.call("viewer", "GET /api/v1/nodes/content/de/jobs/jcr:content", ""),
		`{"path":"/content/de/jobs/jcr:content","props":{"n":9007199254740993,"on":true,"sling:alias":["work"]},"children":[],"childCount":0,"revision":2}`)
	equal(t, "children", decode[nodeResponse](t, f.call("viewer", "GET /api/v1/nodes/content", "")).Children,
		[]childNode{{Name: "de", Path: "/content/de", ChildCount: 2}, {Name: "en", Path: "/content/en"}})
	revision, err := f.store.Revision(2)
	must(t, err)
	equal(t, "record", revision.Author+": "+revision.Message, "admin: why")
}

func TestStaleChangeNamesNodeAndPerson(t *testing.T) {
	const page = "/content/en/jobs/jcr:content"
	change := func(alias string) string {
		return `{"base": 1, "ops": [{"op": "set", "path": "` + page + `", "props": {"sling:alias": "` + alias + `"}}]}`
	}
	f := newFixture(t)
	equal(t, "first", f.call("author", postChanges, change("work")).status, http.StatusOK)
	conflict := f.wantProblem(f.call("admin", postChanges, change("careers")), http.StatusConflict, "author changed "+page)
	equal(t, "path", conflict.Path, page)
}

func TestBadChanges(t *testing.T) {
	const sound = `{"op":"set","path":"/content/new"}`
	f := newFixture(t)
	for body, words := range map[string]string{
		``:                                       "not valid JSON",
		`{"ops":[` + sound + `]} {}`:             "not valid JSON at byte 46",
		strings.Repeat("[", 100_000):             "not valid JSON",
		"{\"message\":\"\xfc\"}":                 "UTF-8",
		`[]`:                                     "the change: must be a JSON object",
		`{}`:                                     `"ops" is missing`,
		`{"ops":[]}`:                             `"ops" is empty`,
		`{"ops":{}}`:                             `"ops" must be a list`,
		`{"ops":[],"ops":[]}`:                    `"ops" is given twice`,
		`{"dryrun":true,"ops":[` + sound + `]}`:  `"dryrun" is not a field here`,
		`{"dryRun":"yes","ops":[` + sound + `]}`: `"dryRun" must be true or false`,
		`{"base":-1,"ops":[` + sound + `]}`:      `"base" must be the number of a revision`,
		`{"base":9,"ops":[` + sound + `]}`:       "the latest is 1",
	} {
		f.wantProblem(f.call("admin", postChanges, body), http.StatusUnprocessableEntity, words)
	}
	for op, words := range map[string]string{
		`null`:                                   "ops[1]: must be a JSON object",
		`{"path":"/a"}`:                          `ops[1]: "op" is missing`,
		`{"op":"copy"}`:                          `ops[1]: "op" must be set, move, delete or order, not "copy"`,
		`{"op":"delete"}`:                        `ops[1]: "path" is missing`,
		`{"op":"delete","path":"/a","props":{}}`: `ops[1]: "props" is not a field here: use op, path`,
		`{"op":"move","path":"/a","to":"/a/../b"}`:       `ops[1]: "to": the path "/a/../b"`,
		`{"op":"move","path":"/content","to":"/etc"}`:    "already a node at /etc",
		`{"op":"order","path":"/a","names":[1]}`:         `ops[1]: "names" must be a list`,
		`{"op":"set","path":"/a","props":[]}`:            "ops[1].props: must be a JSON object",
		`{"op":"set","path":"/a","props":{"x":{}}}`:      `ops[1].props: "x" must be a string`,
		`{"op":"set","path":"/a","props":{"x":[null]}}`:  `ops[1].props: "x" must be a string`,
		`{"op":"set","path":"/a","props":{"x":1,"x":2}}`: `ops[1].props: "x" is given twice`,
	} {
		f.wantProblem(f.call("admin", postChanges, `{"ops":[`+sound+","+op+"]}"), http.StatusUnprocessableEntity, words)
	}
	f.wantProblem(f.call("admin", postChanges, `{"ops":[`+sound+`,{"op":"delete","path":"/gone"}]}`), http.StatusNotFound, "no node at /gone")
	f.wantProblem(f.call("admin", postChanges+"?dryRun=true", `{"ops":[`+sound+`]}`), http.StatusUnprocessableEntity, "takes none")
}

func TestChangeLimits(t *testing.T) {
	f := newFixture(t)
	f.wantProblem(f.call("admin", postChanges, `{"ops":[{}`+strings.Repeat(",{}", store.MaxOps)+"]}"), http.StatusRequestEntityTooLarge, "200000")
	huge := strings.Repeat(" ", maxChangeSize+1)
	f.wantProblem(f.call("admin", postChanges, huge), http.StatusRequestEntityTooLarge, "16 MiB")
	ofUnknownLength := io.MultiReader(strings.NewReader(huge))
	f.wantProblem(f.send("admin", postChanges, ofUnknownLength), http.StatusRequestEntityTooLarge, "16 MiB")
}

func FuzzDecodeChange(f *testing.F) {
	f.Add([]byte(`{"ops": [{"op": "set", "path": "/a", "props": {"b": [1, 2.5], "c": null}}], "base": 1, "dryRun": true}`))
	f.Add([]byte(`{"ops": [{"op": "move", "path": "/a", "to": "/b"}, {"op": "order", "path": "/", "names": ["b"]}, {"op": "delete", "path": "/b"}]}`))
	st, err := store.Open(f.TempDir(), store.Options{})
	if err != nil {
		f.Fatal(err)
	}
	defer st.Close()
	if err := st.AddUser(store.User{Name: "admin", Role: store.Admin}, "correct horse"); err != nil {
		f.Fatal(err)
	}
	rights := policy.New(st).Rights("admin")
	f.Fuzz(func(t *testing.T, body []byte) {
		change, err := decodeChange(body, rights, st.State().Snapshot.Tree())
		if store.KindOf(err) == store.Internal {
			t.Errorf("bad input is taken for the server's error: %v", err)
		}
		if err == nil && (len(change.Ops) == 0 || slices.Contains(change.Ops, nil)) {
			t.Errorf("the change is accepted with the operations %v", change.Ops)
		}
	})
}
