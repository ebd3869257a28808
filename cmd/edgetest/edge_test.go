package edgetest

import (
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

// answers reports whether the server acts on a URL. It fails the test if it does
// anything but give the engine's answer or leave the request to others.
func (s *server) answers(t *testing.T, url string) bool {
	t.Helper()
	got := s.get(t, url)
	req, err := resolver.ParseRequest(url)
	must(t, err)
	req.Host = strings.TrimSuffix(strings.ToLower(req.Host), ".")
	absolute := func(location string) string {
		if strings.HasPrefix(location, "/") {
			return req.Origin() + location
		}
		return location
	}
	result, location, err := s.site.Answer(req)
	var want reply
	switch {
	case result.Kind == resolver.Redirect:
		want = reply{status: result.Status, location: absolute(location)}
	case result.Kind == resolver.Found && result.Source.Kind == resolver.FromVanity:
		want = reply{status: http.StatusOK, path: result.Path + result.PathInfo, query: req.Query}
	}
	got.location = absolute(got.location)
	if s.name == "apache" && want.location != got.location { // as the manual says
		want.location = strings.TrimRight(want.location, "?&")
	}
	switch {
	case got == want:
		return true
	case got.status == http.StatusOK && got.query == req.Query && path.Clean(got.path) == path.Clean(req.Path): // Apache normalises what it passes on.
	case got.status == http.StatusBadRequest && strings.Contains(req.Path, "/.."):
	case got.status == http.StatusNotFound && strings.Contains(url, "%2F"): // Apache's own refusal
	default:
		t.Errorf("%s: got %+v, and the engine gives %+v (%v)", url, got, want, err)
	}
	return false
}

func (s *server) want(t *testing.T, answered bool, urls string) {
	t.Helper()
	for url := range strings.FieldsSeq(urls) {
		if s.answers(t, url) != answered {
			t.Errorf("%s: answered is %t", url, !answered)
		}
	}
}

func wantNotes(t *testing.T, notes string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(notes, want) {
			t.Errorf("no %q in the notes:\n%s", want, notes)
		}
	}
	if got := strings.Count(notes, ": warning: "); got != len(wanted) {
		t.Errorf("got %d warnings, want %d:\n%s", got, len(wanted), notes)
	}
}

func readSite(t *testing.T, from string) *resolver.Resolver {
	t.Helper()
	source, err := format.Disk(from)
	must(t, err)
	files, err := format.Read(source, format.Options{})
	must(t, err)
	tree, err := store.Apply(new(resolver.Tree), files.Ops)
	must(t, err)
	site, err := resolver.NewSnapshot(tree).Resolver(resolver.DefaultEnvironment)
	must(t, err)
	return site
}

const hiddenSale = "summer-sale: warning: The vanity path /sale is left out, since the rule /etc/map/"

func TestDemo(t *testing.T) {
	eachServer(t, readSite(t, "../internal/demo/site"), func(t *testing.T, s *server) {
		s.want(t, true, `http://example.com/ http://EXAMPLE.com.:80/a/B.html?x=1&y=%20 https://example.de/%C3%BC/a%20b https://example.com/.other.test/
			https://example.com//other.test https://example.com/sale https://www.example.com/blog/2024/a.html https://www.example.com/shop?a
			https://www.example.com:443/press https://www.example.com/catalog https://www.example.de/impressum https://www.example.de/probefahrt?a=b
			https://www.example.com/jobs https://www.example.de/jobs.html?a=b https://shop.example.com/gift http://example.fr/sustainability-report`)
		s.want(t, false, `https://www.example.com/ https://www.example.com/sale https://www.example.com/Shop https://www.example.com/shop/ https://www.example.com/blog/
			https://www.example.com:8443/shop https://www.example.de/shop https://www.example.com/start https://www.example.com/index.php?id=7
			https://other.test/jobs https://other.test/sale https://example.com/a%0D%0ASet-Cookie:a=b https://example.com/a/../b`)
		wantNotes(t, s.notes, hiddenSale, "start: warning: Left out, since a plugin", "old-site: warning: Left out, since a plugin")
	})
}

func TestVanityList(t *testing.T) {
	file, notes := export(t, readSite(t, "../internal/demo/site"), format.ExportVanityList)
	if want := "/gift\n/jobs\n/probefahrt\n/sustainability-report\n"; file != want {
		t.Errorf("got %q, want %q", file, want)
	}
	wantNotes(t, notes, hiddenSale)

	site := readSite(t, "testdata/vanities.json")
	file, notes = export(t, site, format.ExportVanityList)
	if want := "/Jobs\n/a b\n/jobs\n/logo\n/stellen-ü\n"; file != want {
		t.Errorf("got %q, want %q", file, want)
	}
	wantNotes(t, notes, "since a line cannot hold it", "/content/loser: warning: The vanity path /jobs is left out, since the vanity path /jobs of /content/jobs comes first",
		"https://a.test/never is left out, since no request reaches it")

	settings := site.Settings()
	settings.VanityPaths = false
	if file, notes = export(t, resolver.New(site.Tree(), settings), format.ExportVanityList); file != "" || !strings.Contains(notes, "settings switch it off") {
		t.Errorf("switched off: got %q and %s", file, notes)
	}
}

func TestVanityPathsOnAnyHost(t *testing.T) {
	eachServer(t, readSite(t, "testdata/vanities.json"), func(t *testing.T, s *server) {
		s.want(t, true, `http://any.test/jobs https://any.test:8443/jobs.html?a=b http://any.test/Jobs http://any.test/stellen-%C3%BC
			http://any.test/stellen-%c3%bc http://any.test/a%20b?c http://any.test/logo http://any.test/logo.svg http://any.test/one%0A/two`)
		s.want(t, false, `http://any.test/JOBS http://any.test/jobs/ http://any.test/logo.html https://a.test/never`)
	})
}

func TestRules(t *testing.T) {
	eachServer(t, readSite(t, "testdata/rules.json"), func(t *testing.T, s *server) {
		s.want(t, true, `https://old.test/ https://old.test/a/b.html?q=%3F https://old.test/API/a https://old.test/api https://old.test/api/v1/a
			https://old.test/Case https://old.test/case https://old.test/CASE https://old.test/slash https://old.test/slash/?a=b https://old.test/keep/a
			https://old.test/find/a/b https://old.test/find/a?b=c https://old.test/find/.a https://old.test/drop/a/b?c https://old.test/what%3F?a
			https://old.test/news https://old.test/a+b[1]$;'(c) https://old.test/`+strings.Repeat("a/", 1500)+`
			https://www.test/inside?a https://www.test/old https://www.test/old.html https://www.test/old/a https://www.test/hop
			https://www.test/bare https://www.test/bare/ https://www.test/bare/.a https://www.test/folder https://www.test/folder/a/b?c
			https://one.test/a https://www.one.test/a https://bare.test/go/a http://any.test/everywhere http://www.test/everywhere`)
		s.want(t, false, `https://old.test/api/ https://old.test/api/a https://old.test/%61pi/a https://old.test/api%2Fa https://old.test/keep https://old.test/news/12
			https://old.test/.other.test/ https://old.test/gone https://old.test/mail https://old.test/ahead/a https://old.test/_jcr_content/a https://old.test/a%3Fb https://old.test/<rest>
			https://www.test/moved/a https://www.test/barely https://www.test/folder.html https://www.test/ https://bare.test/go.other.test https://bare.test/go@other.test https://bare.test/to/other.test
			https://bare.test/slashes https://bare.test/up//other.test http://old.test/a`)
		notes := []string{
			"news: warning: Left out, since its pattern is more", "ahead: warning: Left out in part, since its pattern is more", "gone: warning: Left out, since its status is 410",
			"mail: warning: Left out, since its target is neither", "moved: warning: Left out in part, since its target is a path", "twin: warning: Left out, since the rule",
			"old.test.443: warning: Left out in part, since the rule", "go: warning: Left out in part, since the redirect would lead", "to: warning: Left out",
			"slashes: warning: Left out, since the redirect would lead", "up: warning: Left out in part", "hop: warning: It leads to another URL",
		}
		if s.want(t, s.name == "nginx", "https://www.test/older"); s.name == "apache" {
			notes = append(notes, "old: warning: Left out in part, since a RewriteMap cannot")
		}
		wantNotes(t, s.notes, notes...)
	})
}
