package gateway_test

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/gateway"
)

const siteJSON = `{
  "content": {
    "site": {
      "jcr:content": {"jcr:title": "Home <b>"},
      "about": {"jcr:title": "About & more", "sling:alias": "über uns", "jcr:content": {}},
      "sale": {"sling:vanityPath": "/sale", "sling:redirect": true, "sling:redirectStatus": 307}
    }
  },
  "conf": {"brand": {}, "waymark": {"sling:alias": "wm", "environments": {
    "default": {"resource.resolver.searchpath": ["/apps", "/etc"]},
    "stage": {"resource.resolver.map.location": "/srv/cq:maps/"}
  }}},
  "srv": {"cq:maps": {"http": {"sling:vanityPath": "/peek"}}},
  "jcr:system": {"jcr:versionStorage": {}},
  "etc": {"sling:alias": "usw", "designs": {}, "map.unused": {}, "map": {"sling:alias": "karte", "note": "private",
    "https": {
      "www.example.com.443": {"sling:internalRedirect": "/content/site"},
      "example.com.443": {"sling:redirect": "https://www.example.com/", "sling:status": 301}
    },
    "http": {
      "example.com.80": {"sling:redirect": "https://www.example.com/", "sling:status": 301},
      "Capital.Example.com.80": {"sling:redirect": "https://www.example.com/capital/"},
      "r.test.80": {
        "bare": {"sling:match": "bare", "sling:redirect": "https://www.example.com"},
        "group": {"sling:match": "group/([a-z]+)/", "sling:redirect": "https://$1.example.com/"},
        "late": {"sling:match": "late/(.*)", "sling:redirect": "https://www.example.com/$1"},
        "slash": {"sling:match": "slash/(.*)", "sling:redirect": "/$1"},
        "double": {"sling:redirect": "//other.test/"},
        "scheme": {"sling:match": "scheme/", "sling:redirect": "https://"},
        "inside": {"sling:match": "inside/(.*)", "sling:redirect": "/content/site/$1"},
        "hop": {"sling:match": "hop/(.*)", "sling:internalRedirect": "http://example.com/$1"},
        "query": {"sling:match": "query$", "sling:redirect": "https://www.example.com/?a=1#top"},
        "broken": {"sling:match": "broken$", "sling:redirect": "/$3"},
        "any": {"sling:match": "any-(.*)", "sling:internalRedirect": "/$1"},
        "start": {"sling:match": "start$", "sling:plugin": "language", "sling:status": 302,
          "values": ["de"], "targets": ["https://www.example.de/"]}
      }
    }
  }}
}`

func newSite(t testing.TB, options ...resolver.Option) *resolver.Resolver {
	tree, err := resolver.ParseTree([]byte(siteJSON))
	must(t, err)
	site, err := resolver.NewSnapshot(tree, options...).Resolver("")
	must(t, err)
	return site
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fixed(site *resolver.Resolver) func() *resolver.Resolver {
	return func() *resolver.Resolver { return site }
}

// A server is a handler on a loopback port.
type server struct {
	t *testing.T
	*httptest.Server
}

func serve(t *testing.T, handler http.Handler) server {
	s := httptest.NewServer(handler)
	t.Cleanup(s.Close)
	return server{t, s}
}

func start(t *testing.T, config gateway.Config) server {
	if config.Site == nil {
		config.Site = fixed(newSite(t))
	}
	config.Log = slog.New(slog.NewTextHandler(t.Output(), nil))
	return serve(t, gateway.New(config))
}

func (s server) asOrigin() *url.URL {
	u, err := gateway.ParseOrigin(s.URL)
	must(s.t, err)
	return u
}

// echo is an origin that answers with what it was asked.
func echo(t *testing.T) *url.URL {
	return serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, values := range r.Header {
			w.Header()["Got-"+name] = values
		}
		if strings.Contains(r.URL.Path, "absent") {
			w.WriteHeader(http.StatusNotFound)
		}
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s %s%s", r.Method, r.RequestURI, body)
	})).asOrigin()
}

type answer struct {
	status int
	header http.Header
	body   string
}

// String gives the status, and the location or the origin's echo if there is one.
func (a answer) String() string {
	echoed, isEcho := strings.CutPrefix(a.body, "GET ")
	if !isEcho {
		echoed = a.header.Get("Location")
	}
	return strings.TrimSpace(fmt.Sprint(a.status, " ", echoed))
}

// get asks the server for "host/path", with the path exactly as it is written.
func (s server) get(address string, headers ...string) answer {
	return s.send(http.MethodGet, address, "", headers...)
}

func (s server) send(method, address, body string, headers ...string) answer {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.URL, strings.NewReader(body))
	must(s.t, err)
	slash := strings.IndexByte(address, '/')
	request.Host, request.URL.Opaque = address[:slash], address[slash:]
	if strings.HasPrefix(request.URL.Opaque, "//") {
		request.URL.Opaque = "//" + address
	}
	for _, line := range headers {
		name, value, _ := strings.Cut(line, ": ")
		request.Header.Add(name, value)
	}
	response, err := s.Client().Transport.RoundTrip(request)
	must(s.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(s.t, err)
	return answer{response.StatusCode, response.Header, string(text)}
}

func (s server) expect(answers map[string]string) {
	s.t.Helper()
	for address, want := range answers {
		if got := s.get(address).String(); got != want {
			s.t.Errorf("%.80s: got %s, want %s", address, got, want)
		}
	}
}
