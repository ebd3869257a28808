package edgetest

import (
	"bufio"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

// A redirectFile is a file of redirects, and the server that it is written for.
type redirectFile struct {
	product
	fileName, file string
	// requests are URLs, or paths on a.example.
	requests    string
	warnedLines []int
}

var (
	apacheHost = withConfig(products[1], apacheBase+`
		LoadModule alias_module /usr/lib/apache2/modules/mod_alias.so
		Listen PLAIN
		DocumentRoot DIR
		<Directory DIR>
			AllowOverride All
		</Directory>
		IncludeOptional DIR/*.rules`)
	nginxHost = withConfig(products[0], `daemon off; master_process off; pid DIR/pid; error_log stderr crit; events {}
		http {
			access_log off; client_body_temp_path DIR; proxy_temp_path DIR; fastcgi_temp_path DIR; uwsgi_temp_path DIR; scgi_temp_path DIR;
			port_in_redirect off; root DIR;
			include DIR/site.conf;
		}`)
)

func withConfig(p product, config string) product {
	p.config = config
	return p
}

var redirectFiles = map[string]redirectFile{
	"Apache's server": {product: apacheHost, fileName: "site.rules", file: `Define NEW https://t.example
Redirect /old https://t.example/new
redirect 301 /dir/ ${NEW}/folder/
Redirect seeother "/with space" https://t.example/s%20p
RedirectPermanent /old/late https://t.example/never
RedirectTemp /tmp.html https://t.example/t
RedirectMatch 308 ^/item/([[:digit:]]+)\.html$ https://t.example/i/$1
RedirectMatch \.php$ https://t.example/php
RedirectMatch ^/coded$ https://t.example/a%20b
<IfModule mod_rewrite.c>
RewriteEngine On
RewriteRule ^/old/first$ /rewritten [R=301,L]
RewriteRule ^/?case$ /lower [NC,R,L]
RewriteRule ^/(de|fr)/help/(.+)$ \
    https://t.example/$1/$2 [redirect=permanent,last,QSA]
RewriteRule ^/raw$ https://t.example/a\%20b [R,L,NE]
RewriteRule ^/cooked$ https://t.example/a\%20b#c [R,L]
RewriteRule ^/num/(\d)$ https://t.example/$10 [R,L]
RewriteRule ^/keep/ https://t.example/k%{REQUEST_URI} [R=307,L]
RewriteRule ^/kept/\d+ https://t.example/k%{REQUEST_URI} [R=307,L]
RewriteCond %{HTTP_HOST} ^(www\.)?b\.example$ [NC,OR]
RewriteCond %{HTTP_HOST} =c.example
RewriteRule ^/host/(.*)$ https://t.example/h/$1 [R=301,L]
RewriteRule ^noslash$ /never [R,L]
RewriteRule ^/stop$ - [L]
RewriteRule ^/stop$ /never [R,L]
</IfModule>`,
		requests: `/old /old/x.html /old?a=b /older /old/late /old/first /Old /dir /dir/ /dir/a/b?c /with%20space /tmp.html
			/tmp.html/x /tmpxhtml /item/12.html /item/x.html /a/b.php /a.phpx /coded /case /CASE /de/help/a/b?x=1 /it/help/a
			/raw /cooked /num/7 /keep/a/b /kept/1/a /host/a http://b.example/host/a http://www.b.example/host/ http://c.example/host/a
			/noslash /stop`,
		warnedLines: []int{5, 24, 25, 26}},
	"Apache's folder": {product: apacheHost, fileName: ".htaccess", file: `RewriteEngine on
RewriteBase /
RewriteRule ^old\.html$ new.html [R=301,L]
RewriteRule ^$ /home [R,L]
RewriteRule ^/?blog/(.*)$ https://t.example/news/$1 [R=301,L]
RewriteRule ^a$|^b$ /ab [R,L]
RewriteRule ([^/]+)\.asp$ https://t.example/$1 [R,L]
RewriteRule ^/slash$ /never [R,L]
RewriteCond %{HTTP_HOST} ^b\.example$
RewriteRule (.*) https://t.example/$1 [R=301,L]
Redirect 301 /alias https://t.example/new`,
		requests: `/old.html /x/old.html / /blog/ /blog/a/b?c=d /a /b /ac /x/y.asp /y.asp /slash /alias/x
			http://b.example/x/y http://b.example/alias http://b.example/old.html`,
		warnedLines: []int{8}},
	"Apache's hosts": {product: apacheHost, fileName: "hosts.rules", file: `<VirtualHost *>
	ServerName a.example
	Redirect /o https://t.example/a
	RewriteRule ^/off$ /never [R,L]
</VirtualHost>
<VirtualHost *>
	ServerName b.example
	ServerAlias c.example
	RewriteEngine on
	RewriteRule ^/o$ https://%{HTTP_HOST}/n [R,L]
	Redirect permanent / https://t.example/
</VirtualHost>`,
		requests:    `/o /x /off http://b.example/o http://c.example/o http://b.example/ http://c.example/x/y?z`,
		warnedLines: []int{4}},
	"nginx": {product: nginxHost, fileName: "site.conf", file: `map $uri $moved {
	default "";
	~^/m/(?<id>\d+)$ https://t.example/id/$id;
	/m/1 https://t.example/one;
	"/m/a b" /spaced;
}
server {
	listen 80;
	server_name a.example www.a.example;
	if ($host = www.a.example) { return 301 http://a.example$request_uri; }
	if ($moved) { return 308 $moved$is_args$args; }
	rewrite ^/old$ /new permanent;
	rewrite "^/year/(\d{4})/(.+)$" https://t.example/$1/$2 redirect;
	rewrite (?i)^/case$ https://t.example/case;
	location /shop { return 302 https://t.example/shop; }
	location /shop/sale { return 301 https://t.example$request_uri; }
	location ~* \.PHP$ { return 301 /php; }
	location = /shop/a.php { return https://t.example/exact; }
	location ^~ /static/ { return 307 https://t.example/static; }
	location ~ ^/u/([a-z]+)$ { return 301 $scheme://$host/users/$1; }
	location /docs/ { rewrite ^/docs/v1/(.*)$ https://t.example/d/$1 permanent; }
}
server {
	listen 80;
	server_name b.example;
	return 301 https://$server_name$request_uri;
	location = /late { return 302 /never; }
}`,
		requests: `/m/1 /M/1 /m/22?x=1 /m/a%20b /m/x /old /old?a=b /old/ /year/2020/a/b /year/20/a /CASE /shop /shopping
			/shop/sale/x?y /shop/b.php /shop/a.php /static/a.php /static /u/ann /u/7 /docs/v1/a /docs/v2/a
			http://www.a.example/old?a http://b.example/ http://b.example/late?a=b`,
		warnedLines: []int{27}},
}

func TestImportsAnswerAsTheirServers(t *testing.T) {
	skipIfShort(t)
	for name, f := range redirectFiles {
		t.Run(name, func(t *testing.T) {
			s := f.serve(t)
			site := f.imported(t)
			redirects := 0
			for address := range strings.FieldsSeq(f.requests) {
				if strings.HasPrefix(address, "/") {
					address = "http://a.example" + address
				}
				want := s.get(t, address)
				if want.location == "" {
					want = reply{}
				} else {
					redirects++
				}
				if got := redirectOf(t, site, address); got != want {
					t.Errorf("%s: the import gives %v, and the server %v", address, got, want)
				}
			}
			if redirects == 0 {
				t.Error("the server redirects nothing")
			}
		})
	}
}

// imported returns an empty site with the file imported.
func (f redirectFile) imported(t *testing.T) *resolver.Resolver {
	files := fstest.MapFS{f.fileName: {Data: []byte(f.file)}}
	imp, err := format.Read(format.Source{{Name: f.fileName, Path: f.fileName, FS: files}}, format.Options{})
	must(t, err)
	var warnedLines []int
	for _, note := range imp.Notes {
		if note.Severity == format.Warning {
			warnedLines = append(warnedLines, note.Line)
		}
	}
	if !slices.Equal(slices.Compact(warnedLines), f.warnedLines) {
		t.Errorf("want warnings in the lines %v, got %v", f.warnedLines, imp.Notes)
	}
	tree, err := store.Apply(new(resolver.Tree), imp.Ops)
	must(t, err)
	return resolver.New(tree, resolver.ReadSettings(resolver.Props{}))
}

// redirectOf returns the site's redirect for a URL, with a whole URL as its
// location, or the zero reply.
func redirectOf(t *testing.T, site *resolver.Resolver, address string) reply {
	req, err := resolver.ParseRequest(address)
	must(t, err)
	result, err := site.Resolve(req)
	must(t, err)
	if result.Kind != resolver.Redirect {
		return reply{}
	}
	location, err := site.Location(result, req)
	must(t, err)
	if strings.HasPrefix(location, "/") {
		location = req.Origin() + location
	}
	return reply{status: result.Status, location: location}
}

// serve starts the server with the file, on a free port in place of 80.
func (f redirectFile) serve(t *testing.T) *server {
	f.skipIfMissing(t)
	dir := publicFolder(t)
	address := freeAddresses(t)["http"]
	file := strings.ReplaceAll(f.file, "listen 80;", "listen "+address+";")
	must(t, os.WriteFile(filepath.Join(dir, f.fileName), []byte(file+"\n"), 0o644))
	s := &server{
		product:   f.product,
		addresses: map[string]string{"http": address, "https": address},
		open:      map[string]*bufio.ReadWriter{},
	}
	s.runIn(t, dir, strings.NewReplacer("DIR", dir, "PLAIN", address).Replace)
	return s
}
