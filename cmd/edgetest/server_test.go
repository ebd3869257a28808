package edgetest

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format"
)

// A product is a web server. In its arguments and configuration, DIR, PLAIN and
// SECURE are filled in, and BLOCK0 and BLOCK1 are its blocks of docs/operations/edge.md.
type product struct {
	name, program, pkg string
	format             format.ExportFormat
	args               []string
	config             string
}

// apacheBase is what every configuration of Apache begins with.
const apacheBase = `LoadModule mpm_event_module /usr/lib/apache2/modules/mod_mpm_event.so
	LoadModule authz_core_module /usr/lib/apache2/modules/mod_authz_core.so
	LoadModule rewrite_module /usr/lib/apache2/modules/mod_rewrite.so
	ServerName localhost
	User nobody
	Group nogroup
	PidFile DIR/pid
	DefaultRuntimeDir DIR
	ErrorLog "|/bin/cat"
	LogLevel error`

var products = []product{{
	name: "nginx", program: "/usr/sbin/nginx", pkg: "nginx-light", format: format.ExportNginx,
	args: []string{"-p", "DIR", "-c", "DIR/server.conf"},
	config: `daemon off; master_process off; pid DIR/pid; error_log stderr warn; events {}
		http {
			access_log off; client_body_temp_path DIR; proxy_temp_path DIR; fastcgi_temp_path DIR; uwsgi_temp_path DIR; scgi_temp_path DIR;
			BLOCK0
			server {
				listen PLAIN; listen SECURE ssl; ssl_certificate DIR/tls.pem; ssl_certificate_key DIR/tls.pem;
				BLOCK1
			}
		}`,
}, {
	name: "apache", program: "/usr/sbin/apache2", pkg: "apache2-bin", format: format.ExportRewriteMap,
	args: []string{"-X", "-d", "DIR", "-f", "DIR/server.conf"},
	config: apacheBase + `
		LoadModule proxy_module /usr/lib/apache2/modules/mod_proxy.so
		LoadModule proxy_http_module /usr/lib/apache2/modules/mod_proxy_http.so
		LoadModule ssl_module /usr/lib/apache2/modules/mod_ssl.so
		MaxKeepAliveRequests 0
		Listen PLAIN
		Listen SECURE
		<VirtualHost PLAIN>
			BLOCK0
		</VirtualHost>
		<VirtualHost SECURE>
			SSLEngine on
			SSLCertificateFile DIR/tls.pem
			BLOCK0
		</VirtualHost>`,
}}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// export returns a file and its notes, having seen that they repeat.
func export(t *testing.T, site *resolver.Resolver, as format.ExportFormat) (file, notes string) {
	t.Helper()
	var runs [2][2]string
	for i := range runs {
		var out bytes.Buffer
		list, err := format.Export(&out, site, format.ExportOptions{Format: as})
		must(t, err)
		runs[i][0] = out.String()
		for _, note := range list {
			runs[i][1] += note.String() + "\n"
		}
	}
	if runs[0] != runs[1] {
		t.Errorf("two exports as %s differ", as)
	}
	return runs[0][0], runs[0][1]
}

// A server is a running product, in front of an origin that echoes what it is asked.
type server struct {
	product
	site      *resolver.Resolver
	notes     string
	addresses map[string]string // by scheme
	tls       *tls.Config
	open      map[string]*bufio.ReadWriter // by scheme
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs nginx and Apache")
	}
}

func eachServer(t *testing.T, site *resolver.Resolver, test func(*testing.T, *server)) {
	skipIfShort(t)
	for _, p := range products {
		t.Run(p.name, func(t *testing.T) { test(t, p.start(t, site)) })
	}
}

func (p product) start(t *testing.T, site *resolver.Resolver) *server {
	p.skipIfMissing(t)
	origin := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { w.Header().Set("X-Asked", r.RequestURI) }))
	t.Cleanup(origin.Close)
	dir := publicFolder(t)

	s := &server{product: p, site: site, addresses: freeAddresses(t), tls: writeCertificate(t, dir), open: map[string]*bufio.ReadWriter{}}
	info, err := p.format.Info()
	must(t, err)
	var file string
	file, s.notes = export(t, site, p.format)
	must(t, os.WriteFile(filepath.Join(dir, info.FileName), []byte(file), 0o644))

	fills := []string{"DIR", dir, "PLAIN", s.addresses["http"], "SECURE", s.addresses["https"]}
	local := strings.NewReplacer("/etc/waymark", dir, "http://127.0.0.1:4503", origin.URL)
	for i, block := range documented(t, p.name) {
		fills = append(fills, fmt.Sprint("BLOCK", i), local.Replace(block))
	}
	s.runIn(t, dir, strings.NewReplacer(fills...).Replace)
	return s
}

func (p product) skipIfMissing(t *testing.T) {
	if _, err := os.Stat(p.program); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("CI is set, and %s is missing: install %s", p.program, p.pkg)
		}
		fmt.Fprintf(os.Stderr, "SKIPPED: %s checks nothing, since %s is missing: install %s\n", t.Name(), p.program, p.pkg)
		t.SkipNow()
	}
}

func publicFolder(t *testing.T) string {
	// Apache gives up root before it reads the map, and t.TempDir is private.
	dir, err := os.MkdirTemp("", "waymark-edge")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	must(t, os.Chmod(dir, 0o755))
	return dir
}

// runIn writes the configuration to a folder, and runs the server with it.
func (s *server) runIn(t *testing.T, dir string, fill func(string) string) {
	must(t, os.WriteFile(filepath.Join(dir, "server.conf"), []byte(fill(s.config)+"\n"), 0o644))
	cmd := exec.Command(s.program)
	for _, arg := range s.args {
		cmd.Args = append(cmd.Args, fill(arg))
	}
	s.run(t, cmd)
}

// documented returns the blocks of configuration that the manual gives for a server.
func documented(t *testing.T, language string) (blocks []string) {
	page, err := os.ReadFile("../../docs/operations/edge.md")
	must(t, err)
	for _, found := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllSubmatch(page, -1) {
		blocks = append(blocks, string(found[1]))
	}
	return blocks
}

func freeAddresses(t *testing.T) map[string]string {
	addresses := map[string]string{}
	for _, scheme := range []string{"http", "https"} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer listener.Close()
		addresses[scheme] = listener.Addr().String()
	}
	return addresses
}

// writeCertificate saves httptest's certificate and key, and returns what trusts them.
func writeCertificate(t *testing.T, dir string) *tls.Config {
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	must(t, err)
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	must(t, os.WriteFile(filepath.Join(dir, "tls.pem"), text, 0o600))
	roots := x509.NewCertPool()
	roots.AddCert(lender.Certificate())
	return &tls.Config{RootCAs: roots, ServerName: "127.0.0.1"}
}

// run starts the server's one process, and waits until it listens.
func (s *server) run(t *testing.T, cmd *exec.Cmd) {
	var log bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &log, &log, time.Second
	must(t, cmd.Start())
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // It ends by a signal, or has said why in its log.
		close(ended)
	}()
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // It may have ended.
		<-ended
		if t.Failed() || strings.Contains(log.String(), "[warn]") {
			t.Errorf("%s logged: %.2000s", s.name, &log)
		}
	})
	for deadline := time.After(time.Minute); ; {
		if conn, err := net.Dial("tcp", s.addresses["https"]); err == nil {
			must(t, conn.Close())
			return
		}
		select {
		case <-ended:
			t.Fatal("the server has ended")
		case <-deadline:
			t.Fatal("the server does not listen")
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// A reply is a redirect, a refusal, or 200 with what the origin was asked for.
type reply struct {
	status      int
	location    string
	path, query string
}

// get sends a URL to the server byte for byte, whatever host it names.
func (s *server) get(t *testing.T, address string) reply {
	t.Helper()
	scheme, rest, _ := strings.Cut(address, "://")
	host, path, _ := strings.Cut(rest, "/")
	conn := s.connection(t, scheme)
	fmt.Fprintf(conn, "GET /%s HTTP/1.1\r\nHost: %s\r\n\r\n", path, host)
	must(t, conn.Flush())
	response, err := http.ReadResponse(conn.Reader, nil)
	must(t, err)
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	must(t, err)
	if response.Close {
		delete(s.open, scheme)
	}
	path, query, _ := strings.Cut(response.Header.Get("X-Asked"), "?")
	path, err = url.PathUnescape(path) // A proxy may spell it in its own way.
	must(t, err)
	return reply{response.StatusCode, response.Header.Get("Location"), path, query}
}

func (s *server) connection(t *testing.T, scheme string) *bufio.ReadWriter {
	if s.open[scheme] == nil {
		conn, err := net.Dial("tcp", s.addresses[scheme])
		must(t, err)
		t.Cleanup(func() { conn.Close() })
		must(t, conn.SetDeadline(time.Now().Add(2*time.Minute)))
		if scheme == "https" {
			conn = tls.Client(conn, s.tls)
		}
		s.open[scheme] = bufio.NewReadWriter(bufio.NewReader(conn), bufio.NewWriter(conn))
	}
	return s.open[scheme]
}
