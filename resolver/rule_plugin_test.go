package resolver

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver/plugin"
)

const pluginSite = `{
"content": {"en": {"a": {}}, "de": {"a": {"sling:alias": "ein"}}, "beta": {"a": {}}},
"etc": {"map": {"https": {"x.test.443": {
	"sling:internalRedirect": "/content/en",
	"home": {"sling:match": "$", "sling:plugin": "language", "values": ["en", "de"], "targets": ["https://x.test/en", "https://de.test/"]},
	"any": {"sling:plugin": "language", "values": ["en", "de"], "targets": ["/content/en", "/content/de"], "fallback": "/content/en"},
	"php": {"sling:match": "index\\.php$", "sling:plugin": "query", "name": "id", "patterns": true,
		"values": ["7", "p(\\w)"], "targets": ["https://x.test/seven", "https://x.test/$1.html"], "sling:status": 301},
	"try": {"sling:plugin": "cookie", "name": "beta", "values": "yes", "targets": "/content/beta"},
	"app": {"sling:plugin": "header", "name": "x-app", "values": "1", "targets": "https://app.test"},
	"bad": {"sling:plugin": "panics"}}}}}}`

type panicking struct{}

func (panicking) Resolve(plugin.Request) (plugin.Answer, error) { panic("oh no") }

func withPlugins(t *testing.T) *Resolver {
	return New(parseTree(t, pluginSite), ReadSettings(Props{}),
		WithPlugin("panics", func(plugin.Config) (plugin.Plugin, error) { return panicking{}, nil }))
}

func requestWith(t *testing.T, url, header string) Request {
	req := request(t, url)
	var err error
	req.Header, err = ParseHeader(header)
	must(t, err)
	return req
}

func TestPluginsResolve(t *testing.T) {
	r := withPlugins(t)
	for _, test := range []struct{ path, header, want, vary string }{
		{"/", "accept-language: fr, de-AT;q=0.8, en;q=0.5", "https://de.test/", "Accept-Language"},
		{"/", "Accept-Language: fr", "/content/en", "Accept-Language"},
		{"/any/ein.html", "Accept-Language: de", "/content/de/a", "Accept-Language"},
		{"/any/a.html", "Accept-Language: ;;", "/content/en/a", "Accept-Language"},
		{"/index.php?x=1&id=7", "", "https://x.test/seven", ""},
		{"/index.php?id=pa", "", "https://x.test/a.html", ""},
		{"/index.php?id=77", "", "/content/en/index.php", ""},
		{"/try/a.html", "Cookie: a=1\nCookie: beta=yes", "/content/beta/a", "Cookie"},
		{"/try/a.html", "Cookie: xbeta=yes", "/content/en/try/a.html", "Cookie"},
		{"/app/.other.test?q", "X-App: 1", "https://app.test/.other.test?q", "X-App"},
		{"/a.html", "Accept-Language: de", "/content/en/a", ""},
	} {
		req := requestWith(t, "https://x.test"+test.path, test.header)
		result, trace, err := r.TraceResolve(req)
		must(t, err)
		got := result.Path
		if result.Kind == Redirect {
			got, err = r.Location(result, req)
			must(t, err)
		}
		if got != test.want || strings.Join(result.Vary, ",") != test.vary {
			t.Errorf("%s with %q gives %s, varying by %q\n%s", test.path, test.header, got, result.Vary, trace)
		}
		for _, step := range trace {
			checkStep(t, step)
		}
	}
}

func TestPluginsMapOnlyWhatLeadsBack(t *testing.T) {
	r := withPlugins(t)
	for header, want := range map[string]string{"Accept-Language: de": "/any/ein.html", "Accept-Language: en": "/de/ein.html"} {
		if got, err := r.Link("/content/de/a.html", requestWith(t, "https://x.test/", header)); err != nil || got != want {
			t.Errorf("with %s the link is %s, %v", header, got, err)
		}
	}
}

func TestPanickingPluginFailsOnlyItsRequest(t *testing.T) {
	r := withPlugins(t)
	_, err := r.Resolve(request(t, "https://x.test/bad/"))
	if ruleErr, ok := errors.AsType[*RuleError](err); !ok || !strings.HasSuffix(ruleErr.Source.Path, "/bad") || !strings.Contains(err.Error(), "oh no") {
		t.Errorf("got the error %v", err)
	}
	_, err = r.Resolve(request(t, "https://x.test/a.html"))
	must(t, err)
}

func TestBadPluginsSayWhy(t *testing.T) {
	for props, want := range map[string]string{
		`"sling:plugin": "geo"`: "known ones are cookie, header, language, query",
		`"sling:plugin": "language", "values": ["de", "en"], "targets": "/de"`:                    "2 values but 1 targets",
		`"sling:plugin": "language", "values": "german!", "targets": "/de"`:                       "not a language tag",
		`"sling:plugin": "language", "values": "de", "targets": "de"`:                             "neither a path nor",
		`"sling:plugin": "language", "values": "de", "targets": "/de", "sling:status": 200`:       "not a redirect's status",
		`"sling:plugin": "query", "values": "a", "targets": "/a"`:                                 `no "name"`,
		`"sling:plugin": "query", "name": "a", "patterns": true, "values": "(", "targets": "/a"`:  "does not compile",
		`"sling:plugin": "query", "name": "a", "patterns": true, "values": "a", "targets": "/$1"`: "cannot lead to",
	} {
		rule, _ := site(t, `{"etc": {"map": {"x": {`+props+`}}}}`).Rule("/etc/map/x")
		checkError(t, rule.Fault, want)
		if len(rule.Incoming) > 0 {
			t.Errorf("%s gives an entry", props)
		}
	}
}

func TestSurveyTriesEachExampleOfAPlugin(t *testing.T) {
	var targets []string
	for _, addresses := range withPlugins(t).Survey(nil).Rules() {
		for _, address := range addresses {
			targets = append(targets, address.Result.Target)
		}
	}
	for _, want := range []string{"https://de.test/", "https://x.test/seven", "https://x.test/x.html", "https://app.test"} {
		if !slices.Contains(targets, want) {
			t.Errorf("no sample leads to %s: %q", want, targets)
		}
	}
}

func TestParseHeaderRefusesMalformedLines(t *testing.T) {
	for _, line := range []string{"Accept-Language de", ": x", "a b: c"} {
		_, err := ParseHeader(line)
		checkError(t, err, "Name: value")
	}
}
