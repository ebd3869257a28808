package pageform

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// readPage builds /p from the properties of its two nodes. With no content, it
// has no jcr:content.
func readPage(t *testing.T, own, content string) (*resolver.Tree, Page) {
	t.Helper()
	e := new(resolver.Tree).Edit()
	for path, text := range map[string]string{"/p": own, "/p/jcr:content": content} {
		if text == "" {
			continue
		}
		var values map[string]resolver.Value
		if err := json.Unmarshal([]byte(text), &values); err != nil {
			t.Fatal(err)
		}
		if err := e.Put(path, resolver.NewProps(values)); err != nil {
			t.Fatal(err)
		}
	}
	tree := e.Commit()
	return tree, Read(tree, "/p", []string{"https://www.example.de", "http://old.example.de"})
}

// posted is what an author's browser sends for a form, with some fields changed.
func posted(t *testing.T, form Form, changes string) Form {
	t.Helper()
	values, err := url.ParseQuery(changes)
	if err != nil {
		t.Fatal(err)
	}
	for _, kind := range Kinds() {
		for i, row := range form.Rows(kind) {
			values.Add(kind.Field(i), row.Text)
			values.Add(kind.Field(i)+"-host", row.Host)
			values.Add(kind.Field(i)+"-was", row.Was.Token())
		}
	}
	values.Add(FieldStatus, form.Status)
	if form.Redirect && !values.Has("no-redirect") {
		values.Add(FieldRedirect, "on")
	}
	return Parse(values)
}

func TestSavingUnchangedChangesNothing(t *testing.T) {
	for _, nodes := range [][2]string{
		{`{}`, ``},
		{`{"sling:alias": []}`, `{"sling:vanityPath": ""}`},
		{`{"sling:alias": ["a", "a", "", " b ", "c/d", "e\r\nf"]}`, `{"sling:alias": 7}`},
		{`{"sling:vanityPath": ["x", "/x.html", "https://h.de/x", "HTTPS://H.de:443/x?q", "ftp:/"]}`, `{}`},
		{`{"sling:vanityPath": "/a", "sling:redirect": "TRUE", "sling:redirectStatus": "200"}`, `{"sling:vanityPath": "/b", "sling:vanityOrder": 5}`},
		{`{"sling:redirect": "/elsewhere", "sling:redirectStatus": "soon"}`, ``},
	} {
		_, page := readPage(t, nodes[0], nodes[1])
		if ops, errs := page.Ops(posted(t, page.Form(), "")); len(ops) > 0 || len(errs) > 0 {
			t.Errorf("%s: got %v, %v", nodes, ops, errs)
		}
	}
}

func TestOps(t *testing.T) {
	for name, tc := range map[string]struct{ own, content, typed, wantOwn, wantContent string }{
		"new values go to jcr:content": {`{}`, `{}`, "alias-0=+neu+&alias-1=&vanity-0=summer",
			`{}`, `{"sling:alias":"neu","sling:vanityPath":"/summer"}`},
		"no jcr:content is created": {`{}`, ``, "alias-0=neu", `{"sling:alias":"neu"}`, ``},
		"a value stays on its node": {`{"sling:alias":["a"]}`, `{"sling:alias":"b"}`, "alias-0=c&alias-2=d",
			`{"sling:alias":["c"]}`, `{"sling:alias":["b","d"]}`},
		"the old alias comes last": {`{"sling:alias":["a","b"]}`, ``, "alias-0=c&alias-0-keep=on&alias-1-keep=on",
			`{"sling:alias":["c","b","a"]}`, ``},
		"swapped aliases are not kept twice": {`{"sling:alias":["a","b"]}`, ``, "alias-0=b&alias-1=a&alias-0-keep=on&alias-1-keep=on",
			`{"sling:alias":["b","a"]}`, ``},
		"an ignored alias is not kept": {`{"sling:alias":"a/b"}`, ``, "alias-0=b&alias-0-keep=on", `{"sling:alias":"b"}`, ``},
		"an emptied row goes":          {`{"sling:alias":"a","x":1}`, ``, "alias-0=&alias-0-keep=on", `{"x":1}`, ``},
		"options go to both nodes": {`{"sling:vanityPath":"/a"}`, `{"sling:vanityPath":"/b"}`, "redirect=on&status=301&order=3",
			`{"sling:redirect":true,"sling:redirectStatus":301,"sling:vanityOrder":3,"sling:vanityPath":"/a"}`,
			`{"sling:redirect":true,"sling:redirectStatus":301,"sling:vanityOrder":3,"sling:vanityPath":"/b"}`},
		"a new node answers as shown, without the order": {`{"sling:vanityPath":"/a","sling:redirect":true,"sling:vanityOrder":3}`, `{}`, "vanity-1=b",
			`{"sling:redirect":true,"sling:vanityOrder":3,"sling:vanityPath":"/a"}`, `{"sling:redirect":true,"sling:vanityPath":"/b"}`},
		"a vanity path may answer with 300": {`{"sling:vanityPath":"/a"}`, ``, "status=300",
			`{"sling:redirectStatus":300,"sling:vanityPath":"/a"}`, ``},
		"options are cleared": {`{"sling:vanityPath":"/a","sling:redirect":true,"sling:redirectStatus":301,"sling:vanityOrder":3}`, ``, "no-redirect=&status=&order=",
			`{"sling:vanityPath":"/a"}`, ``},
	} {
		t.Run(name, func(t *testing.T) {
			tree, page := readPage(t, tc.own, tc.content)
			ops, errs := page.Ops(posted(t, page.Form(), tc.typed))
			got, err := store.Apply(tree, ops)
			if err != nil || len(errs) > 0 {
				t.Fatal(err, errs)
			}
			want, _ := readPage(t, tc.wantOwn, tc.wantContent)
			for d := range resolver.Diff(want, got) {
				props, _ := json.Marshal(d.After.Props())
				t.Errorf("%s has %s", d.Path, props)
			}
		})
	}
}

func TestVanityAsPeopleTypeIt(t *testing.T) {
	_, page := readPage(t, `{}`, ``)
	for row, want := range map[Row]string{
		{Text: "summer"}:     "/summer",
		{Text: " /summer/ "}: "/summer",
		{Text: "v1.2/docs"}:  "/v1.2/docs",
		{Text: "/%C3%BCber"}: "/über",
		{Text: "summer", Host: "https://www.example.de"}:               "https://www.example.de:443/summer",
		{Text: "summer", Host: "http://localhost:4503"}:                "http://localhost:4503/summer",
		{Text: "HTTPS://WWW.Example.com/S%C3%BCd.html?utm=1#top"}:      "https://www.example.com:443/Süd",
		{Text: "http://a.example/x", Host: "https://www.example.de"}:   "http://a.example:80/x",
		{Text: "old.example.de/jobs", Host: "https://www.example.com"}: "http://old.example.de:80/jobs",
		{Text: "shop.example:8443/jobs"}:                               "https://shop.example:8443/jobs",
		{Text: "localhost:4503/jobs"}:                                  "http://localhost:4503/jobs",
		{Text: "bücher.example/jobs"}:                                  "https://xn--bcher-kva.example:443/jobs",
		{Text: "new.example.de/jobs"}:                                  "https://new.example.de:443/jobs",
	} {
		if got, err := page.Value(Vanity, row); got != want || err != nil {
			t.Errorf("%+v: got %q, %v; want %q", row, got, err, want)
		}
	}
}

func TestErrorsNameTheirField(t *testing.T) {
	_, page := readPage(t, `{"sling:alias":["a","b"],"sling:vanityPath":"x"}`, ``)
	const bound = "&vanity-1-host=https://www.example.de"
	for _, tc := range []struct{ typed, field, want string }{
		{"alias-2=c/d", "alias-2", `"/"`},
		{"alias-0=b", "alias-0", "twice"},
		{"alias-2=c%00", "alias-2", "invisible"},
		{"vanity-1=/x", "vanity-1", "twice"},
		{"vanity-1=/", "vanity-1", "needs a name"},
		{"vanity-1=https://www.example.de", "vanity-1", "needs a name"},
		{"vanity-1=report.pdf", "vanity-1", "cut at its dot"},
		{"vanity-1=javascript://x/y", "vanity-1", "not a web address"},
		{"vanity-1=y?z" + bound, "vanity-1", `"?"`},
		{"vanity-1=y%23z" + bound, "vanity-1", `"#"`},
		{"vanity-1=y&vanity-1-host=nonsense", "vanity-1", "not a site"},
		{"status=200", FieldStatus, "301"},
		{"order=high", FieldOrder, "whole number"},
	} {
		ops, errs := page.Ops(posted(t, page.Form(), tc.typed))
		if err := errs[tc.field]; len(ops) > 0 || len(errs) != 1 || err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%.60s: got %v, %v; want %q at %s", tc.typed, ops, errs, tc.want, tc.field)
		}
	}
}
