package ruleform

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

func TestAHostServesItsTreeAndGetsItsLinks(t *testing.T) {
	for typed, origin := range map[string]string{
		"www.example.de":            "https://www.example.de",
		"HTTP://WWW.Example.DE./":   "http://www.example.de",
		"http://intranet":           "http://intranet",
		"localhost:4503":            "http://localhost:4503",
		"example.de:8443":           "https://example.de:8443",
		"//10.0.0.7":                "https://10.0.0.7",
		"http://[::1]:8080":         "http://[::1]:8080",
		"bücher.example":            "https://xn--bcher-kva.example",
		"https://my_host.example.1": "https://my_host.example.1",
	} {
		t.Run(typed, func(t *testing.T) {
			s := newSite(t)
			path := s.add(serve(typed, "/content/de/", "/content/en"))
			s.want(origin+"/a.html", "/content/de/a", origin+"/b.html", "/content/en/b", origin+"/c.html", "missing")
			s.wantLink("/content/de/a.html", origin+"/a.html")
			if got := Open(s.Resolver, path).PlainFields; got != serve(origin+"/", "/content/de", "/content/en") {
				t.Errorf("it opens as %+v", got)
			}
		})
	}
}

func TestARuleDoesWhatItSays(t *testing.T) {
	const old, to = "https://old.example", "https://new.example"
	for name, test := range map[string]struct {
		rule PlainFields
		want []string
	}{
		"a host keeps the path, and its target's host": {redirect(old, "new.example"), []string{
			old + "/", "301 " + to + "/", old + "/a/b.html?x=1", "301 " + to + "/a/b.html?x=1",
			old + "/.other.test", "301 " + to + "/.other.test", old + "/@other.test", "301 " + to + "/@other.test",
		}},
		"a host drops the path": {droppingRest(redirect(old, to)), []string{
			old + "/a", "301 " + to + "/", old + "/%0A@other.test", "301 " + to + "/%0A@other.test",
		}},
		"a section goes in whole segments": {redirect(old+"/blog/", to+"/news?from=blog"), []string{
			old + "/blog", "301 " + to + "/news?from=blog", old + "/blog/a", "301 " + to + "/news/a?from=blog", old + "/blogger", "missing",
		}},
		"a section goes to a host": {redirect(old+"/blog", to), []string{
			old + "/blog", "301 " + to + "/", old + "/blog/.x", "301 " + to + "/.x", old + "/blog.x", "missing",
		}},
		"a URL alone": {exact(redirect(old+"/c++/(ü) $1.html", to+"/$1")), []string{
			old + "/c++/(%C3%BC)%20$1.html", "301 " + to + "/$1", old + "/c++/(ü) $1-html", "missing", old + "/c++/(ü) $1.html/x", "missing",
		}},
		"a path as the target":    {exact(redirect(old+"/sale", "/offers.html")), []string{old + "/sale", "301 /offers.html"}},
		"a tree below a path":     {serve(old+"/v1.2/help", "/content/docs"), []string{old + "/v1.2/help/guide.html", "/content/docs/guide", old + "/v1x2/help/guide.html", "missing"}},
		"a tree with brackets":    {serve(old, "/content/odd (1)"), []string{old + "/a.html", "/content/odd (1)/a"}},
		"a page as the home page": {exact(serve(old, "/content/en/a.html")), []string{old + "/", "/content/en/a", old + "/b.html", "missing"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			path := s.add(test.rule)
			s.want(test.want...)
			want, _ := test.rule.parse()
			if got, ok := readRule(s.Resolver, path); !ok || !got.equal(want) {
				t.Errorf("it reads back as %+v, %t; want %+v", got, ok, want)
			}
		})
	}
}

func TestTheMorePreciseRuleWinsInAnyOrderOfAdding(t *testing.T) {
	const host = "https://old.example"
	rules := []PlainFields{
		redirect(host, "https://all.example"),
		exact(redirect(host, "https://home.example")),
		exact(redirect(host+"/a", "https://a.example")),
		redirect(host+"/b", "https://below.example"),
		exact(redirect(host+"/b", "https://b.example")),
		redirect(host+"/b/c", "https://c.example/c"),
		exact(serve(host+"/b/c/d", "/content/en/a")),
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range rounds(40) {
		random.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
		s := newSite(t)
		for _, rule := range rules {
			s.add(rule)
		}
		s.want(host+"/x", "301 https://all.example/x", host+"/", "301 https://home.example/", host+"/a", "301 https://a.example/",
			host+"/b/x", "301 https://below.example/x", host+"/b", "301 https://b.example/",
			host+"/b/c/x", "301 https://c.example/c/x", host+"/b/c/d", "/content/en/a")
	}
}

func TestASchemeInAPathIsPlainText(t *testing.T) {
	s := newSite(t)
	s.add(serve("a.example/http/b.example", "/content/de"))
	s.add(exact(redirect("a.example/go/https/b.example", "t.example")))
	s.want("https://a.example/http/b.example/a.html", "/content/de/a",
		"https://a.example/go/https/b.example", "301 https://t.example/")
	s.wantLink("/content/de/a.html", "https://a.example/http/b.example/a.html")

	// A stored rule whose slash is not escaped still stays ahead of a broader one.
	s.node("https/a.example.443/old", resolver.PropMatch, "x/http/a/b$", resolver.PropRedirect, "https://old.example/")
	s.add(redirect("a.example/x/http/a", "new.example"))
	s.want("https://a.example/x/http/a/b", "302 https://old.example/", "https://a.example/x/http/a/c", "301 https://new.example/c")
}

func TestAURLWithNoSchemeGoesToTheHostThatHasRules(t *testing.T) {
	s := newSite(t)
	for _, origin := range []string{"http://old.example", "https://stage.example:8080"} {
		s.add(serve(origin, "/content/de"))
		_, host, _ := strings.Cut(origin, "://")
		s.add(exact(redirect(host+"/sale", "t.example")))
		s.want(origin+"/sale", "301 https://t.example/")
	}
}

func TestHTTPIsSentToHTTPS(t *testing.T) {
	s := newSite(t)
	s.add(serve("http://kept.example", "/content/en"))
	for _, rule := range []PlainFields{serve("www.example.de", "/content/de"), redirect("example.de", "www.example.de"), serve("kept.example", "/content/de")} {
		f := Blank()
		f.PlainFields = rule
		s.save(f)
	}
	s.want("http://www.example.de/.x", "301 https://www.example.de/.x",
		"http://example.de/a.html", "301 https://www.example.de/a.html",
		"http://kept.example/a.html", "/content/en/a")
}

func TestBadInputIsRefusedAtItsField(t *testing.T) {
	s := newSite(t)
	s.add(redirect("back.example", "forth.example"))
	s.node("http/any", resolver.PropMatch, `[a-z]+\.wild\.example\.80`, resolver.PropInternalRedirect, "/content/en")
	teapot := redirect("a.example", "b.example")
	teapot.Status = "418"
	for _, test := range []struct {
		rule  PlainFields
		field Field
		text  string
	}{
		{serve("", "/content/de"), FieldURL, "enter a URL"},
		{serve("/sale", "/content/de"), FieldURL, "put a host in front"},
		{serve("ftp://a.example", "/content/de"), FieldURL, "https://"},
		{serve("a b.example", "/content/de"), FieldURL, "not a host name"},
		{serve("*.example.com", "/content/de"), FieldURL, "pattern"},
		{serve("a.example:99999", "/content/de"), FieldURL, "port"},
		{serve("me@a.example", "/content/de"), FieldURL, "user name"},
		{serve("a.example/?q=1", "/content/de"), FieldURL, "query"},
		{serve("a.example/100%", "/content/de"), FieldURL, "%25"},
		{serve("a.example/a/../b", "/content/de"), FieldURL, "never send"},
		{serve("a.example/"+strings.Repeat("a", 3000), "/content/de"), FieldURL, "limit"},
		{serve("a.example/_jcr_content", "/content/de"), FieldURL, "/jcr:content"},
		{serve("http://www.wild.example", "/content/de"), FieldURL, "/etc/map/http/any first"},
		{serve("back.example/de", "/content/de"), FieldURL, "no effect"},
		{serve("a.example", ""), FieldTree, "repository path"},
		{serve("a.example", "content/de"), FieldTree, "slash"},
		{serve("a.example", "/content/de", "https://b.example"), FieldFallbacks, "redirect"},
		{redirect("a.example", "javascript://x"), FieldTarget, "https://"},
		{redirect("a.example", "offers"), FieldTarget, "slash"},
		{redirect("a.example", "offers.html"), FieldTarget, "slash"},
		{redirect("a.example", "a.example"), FieldTarget, "loop"},
		{redirect("a.example/blog", "/blog/new"), FieldTarget, "loop"},
		{exact(redirect("a.example/x", "A.example/x")), FieldTarget, "loop"},
		{redirect("forth.example", "back.example"), FieldTarget, "loop"},
		{teapot, FieldStatus, "301"},
	} {
		s.wantRefused(adding(test.rule), test.field, test.text)
	}
}

func TestADuplicateIsRefusedWithTheOtherRule(t *testing.T) {
	s := newSite(t)
	for url, path := range map[string]string{
		"a.example": s.add(serve("a.example", "/content/de")),
		"b.example": s.add(redirect("b.example", "a.example")),
		"c.example": s.node("https/c.example", resolver.PropInternalRedirect, "/content/de"),
		"d.example": s.node("https/d", resolver.PropMatch, `d\.example\.443/(.*)`, resolver.PropRedirect, "https://a.example/$1"),
		"e.example": s.node("https/e.example.443", resolver.PropInternalRedirect, "/content/de\n/content/(.+)"),
	} {
		for _, rule := range []PlainFields{serve(url, "/content/en"), serve(url, ""), redirect(url, "z.example")} {
			if got := s.wantRefused(adding(rule), FieldURL, "already").Rule; got != path {
				t.Errorf("%s is refused for %q, want %s", url, got, path)
			}
		}
	}
}

func TestAHostChangesKindAndNameWithItsRules(t *testing.T) {
	s := newSite(t)
	host := s.node("https/old.example", resolver.PropInternalRedirect, "/content/de", "owner", "web team")
	s.add(exact(redirect("old.example/a", "https://a.example")))

	s.edit(host, func(f *Form) { f.PlainFields = redirect("old.example", "new.example") })
	s.want("https://old.example/x", "301 https://new.example/x", "https://old.example/a", "301 https://a.example/")

	host = s.edit(host, func(f *Form) { f.PlainFields = serve("http://intranet", "/content/en") }).Path
	s.want("http://intranet/b.html", "/content/en/b", "http://intranet/a", "301 https://a.example/", "https://old.example/a", "missing")
	if node := s.Tree().Node(host); node.Props().Text("owner") != "web team" || node.Len() != 1 {
		t.Errorf("%s has %d children and the owner %q", host, node.Len(), node.Props().Text("owner"))
	}
}

func TestEditingSlingsPlainHostRedirectClosesIt(t *testing.T) {
	s := newSite(t)
	host := s.node("https/old.example", resolver.PropRedirect, "https://new.example")
	s.want("https://old.example/.other.test", "302 https://new.example.other.test")
	s.edit(host, func(f *Form) { f.PlainFields.Status = "301" })
	s.want("https://old.example/.other.test", "301 https://new.example/.other.test")
}

func TestARuleStaysInItsNodeOrTakesItsPropertiesAlong(t *testing.T) {
	s := newSite(t)
	path := s.node("https/a.example/shop/old", resolver.PropMatch, "old.html$", resolver.PropRedirect, "/new.html", "ticket", "7")
	if got := s.edit(path, func(f *Form) { f.PlainFields.Target = "/newer.html" }).Path; got != path {
		t.Errorf("the rule moved to %s", got)
	}
	s.want("https://a.example/shop/old.html", "302 /newer.html")
	moved := s.edit(path, func(f *Form) { f.PlainFields.URL = "b.example/old" }).Path
	s.want("https://a.example/shop/old.html", "missing", "https://b.example/old", "302 /newer.html")
	if s.Tree().Node(moved).Props().Text("ticket") != "7" || s.Tree().Node(path) != nil {
		t.Errorf("%s did not move whole to %s", path, moved)
	}
}

func TestNotes(t *testing.T) {
	s := newSite(t)
	notes := s.save(adding(serve("fr.example", "/sites/fr"))).Notes
	if !slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, "no page at /sites/fr") }) {
		t.Errorf("a tree that is not imported yet has the notes %q", notes)
	}
	if notes := s.save(adding(serve("de.example", "/content/de"))).Notes; len(notes) > 0 {
		t.Errorf("a working rule has the notes %q", notes)
	}
	if notes := s.save(adding(serve("at.example", "/content/de"))).Notes; len(notes) != 1 || !strings.Contains(notes[0], "https://de.example/") {
		t.Errorf("a second host for one tree has the notes %q", notes)
	}
}

func TestAnyPathIsTakenLiterally(t *testing.T) {
	pieces := strings.Fields(`a B / . \ $ $1 $[env:X] ( ) (?:) (.*) [ { } ^ | + * ? # % ; & ü 😀`)
	pieces = append(pieces, " ")
	random := rand.New(rand.NewPCG(3, 4))
	for range rounds(300) {
		path := "/x"
		for range random.IntN(5) {
			path += pieces[random.IntN(len(pieces))]
		}
		if strings.Contains(path+"/", "/./") || strings.Contains(path+"/", "/../") {
			continue
		}
		s, url := newSite(t), "https://a.example"+mapkey.EscapePath(path)
		if got := Open(s.Resolver, s.add(exact(redirect(url, "b.example")))).PlainFields.URL; got != url {
			t.Errorf("%s opens as %q", url, got)
		}
		s.want(url, "301 https://b.example/", url+"x", "missing")
	}
}
