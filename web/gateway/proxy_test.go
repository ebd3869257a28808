package gateway_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/gateway"
)

func TestOriginGetsTheResolvedPath(t *testing.T) {
	s := start(t, gateway.Config{Origin: echo(t)})
	s.expect(map[string]string{
		"a.test/site/%C3%BCber%20uns.print.html/x?a=1;b=%zz": "200 /content/site/about.print.html/x?a=1;b=%zz",
		"a.test/site/about/_jcr_content.json":                "200 /content/site/about/jcr:content.json",
		"a.test/new/a%3Fb%23c%20d%252e%252e.html":            "200 /new/a%3Fb%23c%20d%252e%252e.html",
		"a.test/new/a..b":                    "200 /new/a..b",
		"a.test/site/*.html":                 "200 /site/%2A.html",
		"a.test/absent.html":                 "404 /absent.html",
		"a.test/":                            "200 /",
		"a.test/.well-known/security.txt":    "200 /.well-known/security.txt",
		"a.test/etc.clientlibs/map/a.min.js": "200 /etc.clientlibs/map/a.min.js",
		"a.test/etc/designs.2.json":          "200 /etc/designs.2.json",
		"a.test/etc/maple.html":              "200 /etc/maple.html",
		"a.test/conf/brand.json":             "200 /conf/brand.json",
	})
	if a := s.send(http.MethodPost, "a.test/site/about.html", " text", "X-Original-URL: /etc/map"); a.body != "POST /content/site/about.html text" || a.header.Get("Got-X-Original-Url") != "" {
		t.Errorf("got %q with %v", a.body, a.header)
	}
}

func TestOriginMayHaveAPath(t *testing.T) {
	origin, err := gateway.ParseOrigin(echo(t).String() + "/base")
	must(t, err)
	start(t, gateway.Config{Origin: origin}).expect(map[string]string{"a.test/site.html": "200 /base/content/site.html"})
}

func TestDeadOrigin(t *testing.T) {
	origin := serve(t, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	s := start(t, gateway.Config{Origin: origin.asOrigin()})
	want := map[string]string{"a.test/site.html": "502", "example.com/": "301 https://www.example.com/"}
	s.expect(want)
	origin.Close()
	s.expect(want)
}

func TestParseOriginRefuses(t *testing.T) {
	for _, text := range []string{"", "localhost:4503", "ftp://a.test", "http://", "http://u:p@a.test", "http://a.test?x"} {
		if _, err := gateway.ParseOrigin(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

// everyForm runs a test against a proxy, a preview and middleware.
func everyForm(t *testing.T, test func(server)) {
	middleware := gateway.Middleware(gateway.Config{Site: fixed(newSite(t))})
	t.Run("proxy", func(t *testing.T) { test(start(t, gateway.Config{Origin: echo(t)})) })
	t.Run("preview", func(t *testing.T) { test(start(t, gateway.Config{})) })
	t.Run("middleware", func(t *testing.T) {
		test(serve(t, middleware(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))))
	})
}

func all(want, paths string) map[string]string {
	answers := map[string]string{}
	for path := range strings.FieldsSeq(paths) {
		answers["r.test"+path] = want
	}
	return answers
}

func TestConfigurationIsNeverServed(t *testing.T) {
	everyForm(t, func(s server) {
		s.expect(all("404", `
			/etc/map /etc/map/ /etc/map.html /etc/map.infinity.json /etc/map/http.html /etc/map/unknown /etc/map/* /etc/map/note
			/usw/karte.html /usw/karte/unknown.json /peek /any-etc/map.html
			/%65tc/%6Dap /etc%2Fmap //etc//map /./etc/./map/x /etc%5Cmap /etc;a=1/map /etc/map;v=1.json /etc/;/map /.;/etc/map
			/etc/map/.json /etc/map/./x /etc/./map.json /etc/.json /etc/map[1].json /etc[1]/map[1]/.json /etc[1].2.json
			/etc[1]/map;v=1.json /etc[1]/map/new /etc[01]/map.json /etc[0].2.json /conf[1]/waymark[1];v=1 /%7B%7Detc/map.json
			/conf/waymark /conf/wm/environments/default.json /conf/waymark/new
			/etc/map.unused/ /jcr:system/jcr:versionStorage.html /_jcr_system
			/srv/cq:maps.html /srv/_cq_maps/http /any-srv/_cq_maps/new
			/.infinity.json /.json /etc.3.json /etc/.3.json /usw.tidy.-1.json/a.css /etc.xml /etc;a=1.2.json /conf.1.json /srv.query.json`))
	})
}

func TestNoDotsAreHandedOn(t *testing.T) {
	everyForm(t, func(s server) {
		s.expect(all("400", `/.. /new/../etc/map /new/%2e%2E/x /new%2F..%2Fx /new/..;/x /new%5C..%5Cx /site.html/../x /any-../x`))
	})
}

func TestObserveSeesWhatWasAnswered(t *testing.T) {
	seen := make(chan string, 8)
	s := start(t, gateway.Config{Origin: echo(t), Observe: func(req resolver.Request, result resolver.Result) {
		seen <- req.Host + req.Path + " " + string(result.Kind)
	}})
	s.get("example.com/.other.test")
	for address, kind := range map[string]string{
		"example.com/a": "redirect", "a.test/site.html": "found", "a.test/only-there": "found",
		"a.test/absent": "missing", "a.test/site.absent": "missing", "a.test/etc/map": "missing",
	} {
		s.get(address)
		if got := <-seen; got != address+" "+kind {
			t.Errorf("got %s, want %s %s", got, address, kind)
		}
	}
}
