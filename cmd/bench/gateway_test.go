package bench

import (
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/cmd/internal/workload"
)

var loadTime = flag.Duration("load", 2*time.Second, "how long each round of BenchmarkGateway loads each server")

// BenchmarkGateway has wrk send the same requests to the real program, to a bare
// handler and to nginx. They take turns, and the medians of the rounds count.
func BenchmarkGateway(b *testing.B) {
	wrk, nginx := tool(b, "wrk"), tool(b, "nginx")
	program := build(b)
	for _, size := range []workload.Size{workload.Small, workload.Large} {
		b.Run(size.Name, func(b *testing.B) {
			redirects := size.Redirects()
			gateway, edge := startGateway(b, program, size), startNginx(b, nginx, redirects)
			expectRedirects(b, gateway, redirects)
			expectRedirects(b, edge, redirects)
			bare := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", "https://www.site-0.com/section-0/x.html")
				w.WriteHeader(http.StatusMovedPermanently)
			}))
			defer bare.Close()

			script, rates := writeScript(b, redirects), map[string][]float64{}
			for b.Loop() {
				for _, url := range []string{bare.URL, gateway, edge} {
					rates[url] = append(rates[url], load(b, wrk, script, url))
				}
			}
			b.Logf("requests a second: bare %.0f, gateway %.0f, nginx %.0f", rates[bare.URL], rates[gateway], rates[edge])
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(rates[gateway]), "requests/s")
			b.ReportMetric(100*median(rates[gateway])/median(rates[bare.URL]), "%-of-bare")
			b.ReportMetric(100*median(rates[gateway])/median(rates[edge]), "%-of-nginx")
		})
	}
}

func tool(b *testing.B, name string) string {
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	b.Skipf("%s is not installed: on Debian, apt-get install wrk nginx-light", name)
	return ""
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func startGateway(b *testing.B, program string, size workload.Size) (url string) {
	w := binary{program, b.TempDir()}
	run(b, w.command(b, "import", writeTree(b, size)), "")
	debug.FreeOSMemory() // The bare handler should not run on a heap that the tree has widened.
	address := freeAddress(b)
	startProcess(b, w.command(b, "serve", "--listen", "127.0.0.1:0", "--gateway", address, "--trusted-proxy", "127.0.0.1"), address)
	return "http://" + address
}

// expectRedirects makes sure that a server is timed for the right answers.
func expectRedirects(b *testing.B, url string, redirects []workload.Redirect) {
	for _, redirect := range redirects {
		request, err := http.NewRequestWithContext(b.Context(), http.MethodGet, url+redirect.Path(), nil)
		must(b, err)
		request.Host = redirect.Host
		request.Header.Set("X-Forwarded-Proto", redirect.Scheme)
		response, err := http.DefaultTransport.RoundTrip(request)
		must(b, err)
		must(b, response.Body.Close())
		if got := response.Header.Get("Location"); response.StatusCode != http.StatusMovedPermanently || got != redirect.Location() {
			b.Fatalf("%s answers %+v with %s %s", url, redirect, response.Status, got)
		}
	}
}

// writeScript has wrk go round the redirects, as a proxy that ends TLS would send them.
func writeScript(b *testing.B, redirects []workload.Redirect) (file string) {
	var script strings.Builder
	script.WriteString("local requests, at = {\n")
	for _, r := range redirects {
		fmt.Fprintf(&script, "%q,\n", fmt.Sprintf("GET %s HTTP/1.1\r\nHost: %s\r\nX-Forwarded-Proto: %s\r\n\r\n", r.Path(), r.Host, r.Scheme))
	}
	script.WriteString("}, 0\nfunction request() at = at % #requests + 1; return requests[at] end\n")
	file = filepath.Join(b.TempDir(), "requests.lua")
	must(b, os.WriteFile(file, []byte(script.String()), 0o600))
	return file
}

func load(b *testing.B, wrk, script, url string) (perSecond float64) {
	seconds := strconv.Itoa(max(int(loadTime.Seconds()), 1))
	output, err := exec.CommandContext(b.Context(), wrk, "-t1", "-c64", "-d"+seconds, "--timeout", "10", "-s", script, url).CombinedOutput()
	rate := regexp.MustCompile(`Requests/sec:\s*(\S+)`).FindSubmatch(output)
	if err != nil || rate == nil || regexp.MustCompile(`Non-2xx|Socket errors`).Match(output) {
		b.Fatalf("wrk on %s: %v\n%s", url, err, output)
	}
	perSecond, err = strconv.ParseFloat(string(rate[1]), 64)
	must(b, err)
	return perSecond
}
