package format

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A migration is another tool's file, with what importing it gives. The package
// cmd/edgetest compares those of Apache and nginx with the servers themselves.
type migration struct {
	name, file string
	want       map[string]string
	warnings   []string
}

func (m migration) run(t *testing.T) {
	t.Helper()
	site, imp := importInto(t, emptySite(), m.name, m.file, Options{})
	wantAnswers(t, site, m.want)
	wantWarnings(t, imp, m.warnings...)
	if !site.Tree().Root().Props().IsEmpty() {
		t.Errorf("the root has properties: %s", outline(site.Tree()))
	}
	if _, again := importInto(t, site, m.name, m.file, Options{}); len(again.Ops) > 0 {
		t.Errorf("a second import has the operations %v", again.Ops)
	}
}

// runMigrations imports each file under its name, and as a pipe saved on Windows.
func runMigrations(t *testing.T, migrations map[string]migration) {
	for name, m := range migrations {
		t.Run(name, m.run)
		m.name = "stdin"
		m.file = "\uFEFF" + strings.ReplaceAll(m.file, "\n", "\r\n")
		t.Run(name+", piped", m.run)
	}
}

var apacheMigrations = map[string]migration{
	"Redirect": {name: ".htaccess", file: "Redirect 301 /old /new\nRedirect /a https://t.example/b",
		want: map[string]string{
			"/old": "301 /new", "/old/x.html": "301 /new/x.html", "/older": "missing", "/a/c": "302 https://t.example/b/c",
		},
		warnings: []string{"1: Sling drops a final"}},
	"RewriteRule": {name: "rewrite.rules", file: "RewriteRule ^/terms$ /en/terms.html [R=301,L]",
		want: map[string]string{"/terms": "301 /en/terms.html", "/terms/x": "missing"}},
	"what Sling lacks": {name: "site.conf", file: `RewriteCond %{HTTP_USER_AGENT} bot
RewriteRule ^/bots$ /n [R,L]
RewriteRule ^/qsd$ /n [R,L,QSD]
RewriteRule ^/cookie$ /n [R,L,CO=a:b:c]
RewriteRule ^/inner$ /n [PT]
RewriteRule ^/map/(.*) ${moved:$1} [R,L]
RewriteRule ^/skip$ - [S=1,L]
RewriteRule ^/skipped$ /n [R,L]
RewriteRule ^/blog/keep - [L]
RewriteRule ^/blog/(.+)$ https://t.example/$1 [R,L]
Include more.rules
<If "%{HTTP_COOKIE} =~ /a/">
Redirect /if /n
</If>
Redirect gone /gone
RewriteRule ^/query$ /n?a=1 [R,L,QSA]
RewriteCond %{HTTP_HOST} !^www\.
RewriteRule ^/not$ /n [R,L]`,
		want: map[string]string{
			"/bots": "missing", "/qsd": "302 /n", "/cookie": "302 /n", "/inner": "missing", "/skipped": "missing",
			"/blog/a": "302 https://t.example/a", "/if": "missing", "/query": "302 /n?a=1", "/not": "missing",
		},
		warnings: []string{
			"2: HTTP_USER_AGENT", "3: drops the visitor's query", "4: CO=a:b:c", "5: no redirect", "6: RewriteMap",
			"7: no redirect", "8: line 7 decides", "9: no redirect", "10: Line 9 may take", "11: more.rules is not read",
			"13: only within <If", "15: status 410", "16: second question mark", "18: condition in line 17",
		}},
	"any host": {name: "site.vhost", want: map[string]string{"https://a.example/o": "302 /n"},
		file: "<VirtualHost *:80>\nServerName publish\nServerAlias *\nRedirectMatch ^/o$ /n\n</VirtualHost>"},
	"ports": {name: "site.vhost", file: `<VirtualHost *:80>
ServerName a.example
Redirect permanent /x https://a.example/x
</VirtualHost>
<VirtualHost *:443>
ServerName a.example:443
ServerAlias *.a.example
Redirect /o /n
</VirtualHost>`,
		want: map[string]string{
			"http://a.example/x": "301 https://a.example/x", "https://a.example/x": "missing",
			"https://a.example/o": "302 https://a.example/n", "http://a.example/o": "missing", "https://b.example/o": "missing",
		},
		warnings: []string{"8: *.a.example"}},
}

var nginxMigrations = map[string]migration{
	"included in a server": {name: "redirects.conf", file: "rewrite ^/o$ /n permanent;\nlocation\u00A0= /a { return 302 /b; }",
		want: map[string]string{"/o": "301 /n", "/a": "302 /b", "/a/x": "missing"}},
	"included in a map": {name: "redirects.map", file: "# moved\n/o /n;\n~^/p/(\\d+)$ https://t.example/$1;",
		want: map[string]string{"/o": "301 /n", "/O": "301 /n", "/p/12": "301 https://t.example/12"}},
	"what Sling lacks": {name: "site.conf", file: `if ($http_user_agent ~ bot) { rewrite ^/bots$ /n permanent; }
rewrite ^/inner$ /n last;
rewrite ^/drop$ /n? redirect;
location = /arg { return 301 /n/$arg_id; }
location /blog/keep { proxy_pass http://app; }
location /blog { return 301 /news; }
location = /gone { return 410; }
locaton /typo { return 301 /n; }`,
		want: map[string]string{"/bots": "missing", "/drop": "302 /n", "/arg": "missing", "/blogs": "301 /news"},
		warnings: []string{
			"1: $http_user_agent", "2: no redirect", "3: drops the visitor's query", "4: $arg_id", "6: Line 5 may take",
			"7: status 410", `8: block "locaton"`,
		}},
}

var netlifyMigrations = map[string]migration{
	"placeholders and conditions": {name: "_redirects", file: `/p/:year/:slug  /posts/:slug  301
/  /de/home  302  Language=de
/forced  /x  302!
/plain /y 301`,
		want: map[string]string{
			"/p/2020/hi": "301 /posts/hi", "/p/2020/hi/": "301 /posts/hi", "/p/2020": "missing", "/": "found /",
			"/forced": "302 /x", "/plain": "301 /y", "/plain/": "301 /y",
		},
		warnings: []string{"2: Language=de"}},
	"splats": {name: "_redirects", file: `# moved
/news/special /special
/news/* https://t.example/blog/:splat 302
https://old.example/* https://new.example/:splat 301!
/store id=:id /item/:id
/shop id=7 /seven
/app/* /index.html 200
/app/late /n`,
		want: map[string]string{
			"/news/special": "301 /special", "/news/a/b": "302 https://t.example/blog/a/b", "/newsy": "missing",
			"/news": "302 https://t.example/blog/", "https://old.example/a": "301 https://new.example/a",
			"http://n.example/shop?id=7": "301 /seven", "/shop": "missing", "/app/late": "missing",
		},
		warnings: []string{"5: id=:id", "7: status 200", "8: line 7 takes"}},
	"TOML": {name: "netlify.toml", file: `[build]
  publish = "dist"
[[redirects]]
  from = "/o/*" # moved
  to = 'https://t.example/:splat'
  status = 302
  force = true
[[redirects]]
  from = "/de"
  to = "/n"
  [redirects.conditions]
    Country = ["DE"]
[[headers]]
  for = "/*"`,
		want:     map[string]string{"/o/a": "302 https://t.example/a", "/de": "missing"},
		warnings: []string{"8: Country"}},
}

var oldToNew = map[string]string{"/old": "301 /new"}

var jsonMigrations = map[string]migration{
	"sheet": {name: "redirects.json", want: oldToNew,
		file: `{"total": 1, "offset": 0, "limit": 1, "data": [{"Source": "/old", "Destination": "/new"}], ":type": "sheet"}`},
	"part of a sheet": {name: "redirects.json", want: oldToNew, warnings: []string{"1: 1 of the sheet's 9 rows"},
		file: `{"total": 9, "data": [{"source": "/old", "destination": "/new"}]}`},
	"sheets": {name: "redirects.json", want: map[string]string{"/a": "301 /b", "/c": "301 /d"},
		file: `{"de": {"data": [{"Source": "/a", "Destination": "/b"}]}, "en": {"data": [{"Source": "/c", "Destination": "/d"}]},
			":names": ["de", "en"], ":type": "multi-sheet"}`},
	"objects": {name: "l.json", file: `[{"from": "/a", "to": "/b", "permanent": false},
{"from": "/c", "to": "/d", "enabled": false}]`,
		want: map[string]string{"/a": "302 /b", "/c": "missing"}, warnings: []string{"2: switched off"}},
	"arrays": {name: "l.json", file: `[["/old", "/new"]]`, want: oldToNew},
	"pairs": {name: "l.json", file: `{"/old": "/new", "/a": {"destination": "/b", "status": 302}}`,
		want: map[string]string{"/old": "301 /new", "/a": "302 /b"}},
	"Vercel": {name: "vercel.json", file: `{"redirects": [
{"source": "/me", "destination": "/profile.html"},
{"source": "/blog/:path*", "destination": "/news/:path*", "permanent": false},
{"source": "/post/:id(\\d{1,})", "destination": "https://t.example:8443/p/:id", "statusCode": 301},
{"source": "/uk", "destination": "/n", "has": [{"type": "header", "key": "x-country", "value": "GB"}]},
{"source": "/:path*", "destination": "https://t.example/:path*", "has": [{"type": "host", "value": "old.example"}]}]}`,
		want: map[string]string{
			"/me": "308 /profile.html", "/blog": "307 /news", "/blog/a/b": "307 /news/a/b", "/post/x": "missing",
			"/post/12": "301 https://t.example:8443/p/12", "/uk": "missing", "https://old.example/": "308 https://t.example/",
		},
		warnings: []string{"3: Sling drops a final", `5: header "x-country"`}},
	"Firebase": {name: "firebase.json", file: `{"hosting": {"public": "app", "redirects": [
{"source": "/foo{,/**}", "destination": "/bar", "type": 302},
{"source": "/blog/:post*", "destination": "https://t.example/:post"},
{"regex": "/users/(?P<id>\\d+)/profile", "destination": "/u/:id", "type": 301},
{"source": "/*.@(jpg|gif)", "destination": "/n"}]}}`,
		want: map[string]string{
			"/foo": "302 /bar", "/foo/a/b": "302 /bar", "/food": "missing", "/blog/a/b": "301 https://t.example/a/b",
			"/users/7/profile": "301 /u/7", "/users/7/profiles": "missing",
		},
		warnings: []string{"5: glob"}},
	"Redirection": {name: "export.json", file: `{"groups": [{"id": 1, "enabled": true}, {"id": 2, "enabled": false}], "redirects": [
{"url": "/a", "action_type": "url", "action_code": 302, "action_data": {"url": "/b"}, "match_type": "url", "group_id": 1,
	"match_data": {"source": {"flag_case": true, "flag_trailing": true}}},
{"url": "/off", "action_type": "url", "action_data": {"url": "/n"}, "enabled": false},
{"url": "/group", "action_type": "url", "action_data": {"url": "/n"}, "group_id": 2},
{"url": "/login", "action_type": "url", "action_data": {"logged_in": "/n"}, "match_type": "login"},
{"url": "/gone", "action_type": "error", "action_code": 410},
{"url": "^/re/(\\d+)", "action_type": "url", "action_data": {"url": "https://t.example/$1"}, "regex": true}]}`,
		want: map[string]string{
			"/A": "302 /b", "/a/": "302 /b", "/off": "missing", "/group": "missing", "/login": "missing",
			"/re/1/x": "301 https://t.example/1/x",
		},
		warnings: []string{"4: switched off", "5: group is switched off", `6: "login"`, `7: "error"`}},
}

func TestApacheRedirects(t *testing.T)  { runMigrations(t, apacheMigrations) }
func TestNginxRedirects(t *testing.T)   { runMigrations(t, nginxMigrations) }
func TestNetlifyRedirects(t *testing.T) { runMigrations(t, netlifyMigrations) }
func TestJSONLists(t *testing.T)        { runMigrations(t, jsonMigrations) }

func TestCommentLinesAreNoRows(t *testing.T) {
	want := map[string]string{"/a": "301 /x", "/b": "301 /y"}
	runMigrations(t, map[string]migration{
		"between rows": {name: "l.txt", want: want, file: "# ticket 1\n/a, /x\n# ticket 2, \"urgent\n/b, /y\n#/c,/z"},
		"in quotes":    {name: "l.csv", want: want, file: "from,to\n/a,/x\n\"# ticket, 2\",\n/b,/y"},
		"a header":     {name: "l.csv", want: want, file: "#,from,to\n#1,/a,/x\n2,/b,/y\n# 3,/c,/z", warnings: []string{"4: a comment"}},
		"after a status": {name: "l.txt", want: want, file: "/a /x 301 # why\n/b /y 301 de-only",
			warnings: []string{`2: "de-only"`}},
	})
}

func TestATreeIsNotTakenForAList(t *testing.T) {
	for _, json := range []string{
		`{"redirects": {"source": "/a", "target": "/b"}}`,
		`{"redirects": {"r": {"source": "/a", "target": "/b"}}, "data": ["/a", "/b"]}`,
		`{"from": "/a", "to": "/b", "redirects": {}}`,
		`{"SLING:ordered": [{"SLING:name": "redirects", "source": "/a", "target": "/b"}]}`,
	} {
		site, _ := importInto(t, emptySite(), "redirects.json", json, Options{})
		if site.Tree().Node("/redirects") == nil || site.Tree().Node("/etc") != nil {
			t.Errorf("%s gives %s", json, outline(site.Tree()))
		}
	}
}

func TestAFoldersOtherRedirectsAreNotImported(t *testing.T) {
	folder := files{
		"content.json": `{"a": {}}`, "redirects.json": jsonMigrations["sheet"].file,
		"_redirects": "/a /b", "rewrite.rules": "Redirect /a /b",
	}
	tree, imp := apply(t, new(resolver.Tree), listSource("site.zip", folder.zipped(t)), Options{})
	isNoted := slices.ContainsFunc(imp.Notes, func(n Note) bool { return strings.Contains(n.Message, "a list and no tree") })
	if tree.Root().Len() != 1 || !isNoted {
		t.Errorf("the tree is %s, and the notes are %v", outline(tree), imp.Notes)
	}
}

func TestMigrationErrors(t *testing.T) {
	for _, c := range [][3]string{
		{".htaccess", "Options -Indexes", "has no redirects"},
		{"a.conf", "<IfModule a>\nRedirect /a /b", "line 1, column 1: this section is never closed"},
		{"a.conf", "server {\nreturn 301 /b\n}", "line 2, column 1: this directive does not end with a semicolon"},
		{"vercel.json", `{"version": 2}`, "has no redirects"},
		{"a.json", `{"data": [], ":type": "sheet"}`, "has no redirects"},
		{"a.json", `[{"from": "/a", "to": "/b"}`, "cut short"},
		{"a.json", `[{"name": "a"}]`, "columns"},
	} {
		_, err := Read(listSource(c[0], c[1]), Options{})
		if store.KindOf(err) != store.Invalid || !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%q gives %v, want %q", c[1], err, c[2])
		}
	}
}

// fuzzMigrations checks that any file is refused or gives operations that apply.
func fuzzMigrations(f *testing.F, seeds map[string]migration) {
	for _, m := range seeds {
		f.Add(m.name, m.file)
	}
	f.Fuzz(func(t *testing.T, name, file string) {
		for _, m := range seeds {
			if m.name == name {
				readOrRefuse(t, emptySite(), listSource(name, file), false)
				return
			}
		}
		readOrRefuse(t, emptySite(), listSource("stdin", file), false)
	})
}

func FuzzApache(f *testing.F)   { fuzzMigrations(f, apacheMigrations) }
func FuzzNginx(f *testing.F)    { fuzzMigrations(f, nginxMigrations) }
func FuzzNetlify(f *testing.F)  { fuzzMigrations(f, netlifyMigrations) }
func FuzzJSONList(f *testing.F) { fuzzMigrations(f, jsonMigrations) }
