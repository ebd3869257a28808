package resolver

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const exampleSite = `{
"content": {"de": {
	"visitors": {"sling:alias": "besucher", "hours": {"jcr:content": {"sling:alias": "zeiten"}}},
	"sale": {"sling:vanityPath": "/sale"},
	"jobs": {"sling:vanityPath": "https://www.example.de:443/karriere", "sling:redirect": true}}},
"etc": {"map": {
	"http": {
		"www.example.de.80": {"sling:redirect": "https://www.example.de/", "sling:status": 301},
		"a.test.80": {"sling:redirect": "http://b.test/"}, "b.test.80": {"sling:redirect": "http://a.test/"},
		"grow.test.80": {"sling:redirect": "http://grow.test/x/"},
		"hop.test.80": {"sling:internalRedirect": "http://hop.test/"},
		"any": {"sling:match": "(shop|store)\\.test\\.\\d+", "sling:internalRedirect": "/content/de/sale"}},
	"https": {"www.example.de.443": {
		"sling:internalRedirect": "/content/de",
		"besucher": {"alt": {"sling:redirect": "https://archive.example.org/"}},
		"short": {"sling:match": "p/(\\w+)$", "sling:internalRedirect": "/content/de/$1.html"}}}}}}`

func TestParseRequest(t *testing.T) {
	for url, want := range map[string]Request{
		"HTTPS://u:p@Example.com/a%20b+c?q=%20#f": {Scheme: "https", Host: "Example.com", Port: 443, Path: "/a b+c", Query: "q=%20"},
		"http://[::1]:8080":                       {Scheme: "http", Host: "[::1]", Port: 8080, Path: "/"},
		"http://a/%ff":                            {Scheme: "http", Host: "a", Port: 80, Path: "/\uFFFD"},
		"a%20?b":                                  {Scheme: "http", Host: "localhost", Port: 80, Path: "/a%20?b"},
	} {
		if got := request(t, url); got != want {
			t.Errorf("%s reads as %+v", url, got)
		}
	}
	for url, want := range map[string]string{
		"http:///a": "no host", "http://a:x/": "port", "http://a:70000/": "port", "http://a/100%": "%25",
		strings.Repeat("/", MaxURLLength+1): "longer than",
	} {
		_, err := ParseRequest(url)
		checkError(t, err, want)
	}
}

func TestFollow(t *testing.T) {
	r := site(t, exampleSite)
	for _, test := range []struct {
		url, last string
		hops      int
		loop      bool
	}{
		{"http://www.example.de/sale.html?a=1", "https://www.example.de/sale.html?a=1", 2, false},
		{"https://www.example.de/karriere", "https://www.example.de/jobs.html", 2, false},
		{"https://www.example.de/besucher/alt/x", "https://www.example.de/besucher/alt/x", 1, false},
		{"http://a.test/", "http://b.test/", 2, true},
		{"http://grow.test/", "http://grow.test/" + strings.Repeat("x/", maxRedirects-1), maxRedirects, true},
	} {
		journey := r.Follow(request(t, test.url))
		if last := journey.Last().Request.URL(); last != test.last || len(journey.Hops) != test.hops || journey.Loop != test.loop {
			t.Errorf("%s ends at %s after %d hops, loop %t", test.url, last, len(journey.Hops), journey.Loop)
		}
	}
}

func TestWorkingLocationIsFitForAHeader(t *testing.T) {
	r := site(t, exampleSite)
	for target, want := range map[string]string{
		"https://x.test/ü b\r\n%20%#top": "https://x.test/%C3%BC%20b%0D%0A%20%25?q=1#top",
		"https://x.test/?a=b":            "https://x.test/?a=b&q=1",
		"/content//de/x/../visitors":     "/besucher?q=1",
	} {
		got, err := r.workingLocation(Result{Kind: Redirect, Target: target}, request(t, "https://www.example.de/?q=1"))
		if err != nil || got != want {
			t.Errorf("%q gives %q, %v; want %q", target, got, err, want)
		}
	}
}

func TestParts(t *testing.T) {
	selectors, extension, suffix := Result{PathInfo: ".a.b.html/x.y"}.Parts()
	if !slices.Equal(selectors, []string{"a", "b"}) || extension != "html" || suffix != "/x.y" {
		t.Errorf("got %q, %q, %q", selectors, extension, suffix)
	}
}

func TestHosts(t *testing.T) {
	var got []string
	for _, host := range site(t, exampleSite).Hosts() {
		got = append(got, host.Origin+map[bool]string{true: "?"}[host.Pattern])
	}
	want := []string{
		"http://a.test", "http://b.test", "http://grow.test", "http://hop.test",
		"http://shop.test?", "http://store.test?", "http://www.example.de", "https://www.example.de",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAddresses(t *testing.T) {
	r := site(t, exampleSite)
	for path, wants := range map[string][]string{
		"/content/de/visitors/hours": {"https://www.example.de/besucher/zeiten", "https://www.example.de/visitors/hours", "http://localhost/de/visitors/zeiten"},
		"/content/de/visitors/new":   {"https://www.example.de/besucher/new"},
		"/content/de/sale":           {"https://www.example.de/p/sale", "http://shop.test/"},
		"/content/de":                {"https://www.example.de/"},
	} {
		for _, want := range wants {
			if got := r.Addresses(path); !slices.Contains(got, want) {
				t.Errorf("the addresses of %s lack %s: %q", path, want, got)
			}
		}
	}
}

func TestRule(t *testing.T) {
	r := site(t, `{"etc": {"map": {"http": {
		"a.com": {"sling:internalRedirect": "/a"},
		"bad": {"sling:match": "(", "sling:redirect": "/"},
		"end": {"sling:match": "a$", "below": {}}}}}}`)
	if rule, _ := r.Rule("/etc/map/http/a.com"); rule.Incoming[0].Pattern != "^http/a.com.80/" || rule.Outgoing[0].Replacements[0] != "http://a.com/" {
		t.Errorf("got %+v", rule)
	}
	if rule, _ := r.Rule("/etc/map/http/bad"); rule.Fault == nil || len(rule.Incoming) > 0 {
		t.Errorf("got %+v", rule)
	}
	if rule, _ := r.Rule("/etc/map/http/end/below"); !rule.Ignored {
		t.Errorf("got %+v", rule)
	}
	if _, ok := r.Rule("/etc"); ok {
		t.Error("/etc is a rule")
	}
}

func TestBrokenRuleFailsOnlyItsRequest(t *testing.T) {
	r := site(t, `{"etc": {"map": {"http": {
		"group": {"sling:match": "group.test.80/", "sling:internalRedirect": "/$1"},
		"slow": {"sling:match": "slow.test.80/(?=a)(a+)+(b|\\1c)", "sling:internalRedirect": "/"},
		"double": {"sling:match": "double.test.80/(.*)", "sling:internalRedirect": "http://double.test/$1$1"}}}}}`)
	for _, name := range []string{"group", "slow", "double"} {
		_, err := r.Resolve(request(t, "http://"+name+".test/"+strings.Repeat("a", 60)+"!bc"))
		if ruleErr, ok := errors.AsType[*RuleError](err); !ok || ruleErr.Source.Path != "/etc/map/http/"+name {
			t.Errorf("%s: got the error %v", name, err)
		}
	}
	_, err := r.Resolve(request(t, "http://slow.test/ab"))
	must(t, err)
}

func TestThirtyLevelsOfAliases(t *testing.T) {
	editor, path := new(Tree).Edit(), ""
	for range 30 {
		path += "/name"
		must(t, editor.Put(path, NewProps(map[string]Value{PropAlias: Texts("one", "two")})))
	}
	settings := ReadSettings(Props{})
	settings.Mappings = []string{strings.Repeat("/name", 25) + "</deep"}
	links, err := New(editor.Commit(), settings).Map(path, Request{})
	must(t, err)
	if want := "/deep" + strings.Repeat("/one", 5); links.URLs[0] != want || !links.Truncated {
		t.Errorf("the link is %s, truncated %t", links.URLs[0], links.Truncated)
	}
}

func TestEnvironments(t *testing.T) {
	s := NewSnapshot(parseTree(t, `{"conf": {"waymark": {"environments": {"prod.publish": {"resource.resolver.map.location": "/etc/map.prod"}}}}}`))
	r, err := s.Resolver("publish.prod")
	if err != nil || r.Name() != "prod.publish" || r.Settings().MapLocation != "/etc/map.prod" {
		t.Errorf("got %v, %v", r, err)
	}
	_, err = s.Resolver("prod")
	checkError(t, err, "choose from default, prod.publish")
}

func TestCheckAliasAndCheckVanity(t *testing.T) {
	for alias, want := range map[string]string{"über uns": "", "": "empty", "..": `".."`, "a/b": `"/"`, "a?": `"?"`} {
		checkError(t, CheckAlias(alias), want)
	}
	for value, want := range map[string]string{
		"jobs": "", "https://a.com:443/v1.2/jobs": "", " ": "empty", "/a.html": "would be /a", "/c++": `"+"`,
		"https://a.com/jobs": "port", "https://a.com:443": "needs a path", "x://a": "neither",
	} {
		checkError(t, CheckVanity(value), want)
	}
}
