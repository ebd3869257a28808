package main

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A process is a command that runs until it is stopped.
type process struct {
	t      *testing.T
	output string // the file with both of its streams
	stop   func()
}

func startProcess(t *testing.T, args ...string) process {
	output, err := os.Create(filepath.Join(t.TempDir(), "output"))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	exit := make(chan int, 1)
	go func() { exit <- run(ctx, args, terminal{out: output, err: output}) }()
	p := process{t: t, output: output.Name()}
	p.stop = sync.OnceFunc(func() {
		cancel()
		if code := <-exit; code != exitDone || output.Close() != nil || strings.Contains(p.printed(), "s3cret") {
			t.Errorf("%s ended with %d, and printed:\n%s", args[0], code, p.printed())
		}
	})
	t.Cleanup(p.stop)
	return p
}

func (p process) printed() string {
	text, _ := os.ReadFile(p.output)
	return string(text)
}

// await returns the pattern's last group, once the process has printed it.
func (p process) await(pattern string) string {
	p.t.Helper()
	for limit := time.Now().Add(time.Minute); time.Now().Before(limit); time.Sleep(20 * time.Millisecond) {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(p.printed()); match != nil {
			return match[len(match)-1]
		}
	}
	p.t.Fatalf("no %q in:\n%s", pattern, p.printed())
	return ""
}

func (p process) wantAnswer(urlPattern, path string, status int, text string) {
	p.t.Helper()
	response, err := http.Get(p.await(urlPattern) + path)
	if err != nil {
		p.t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); response.StatusCode != status || !strings.Contains(string(body), text) {
		p.t.Errorf("got %s %s, want %d with %s", response.Status, body, status, text)
	}
}

func TestAGatewayFollowsServe(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs a NATS server")
	}
	node, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, Username: "waymark", Password: "s3cret",
		JetStream: true, StoreDir: t.TempDir(), JetStreamMaxStore: 1 << 30, NoSigs: true, NoLog: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	node.Start()
	t.Cleanup(node.Shutdown)
	if !node.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	const site, status = `gateway is at (\S+)\n`, `status is at (\S+)/healthz`
	url, data := "nats://waymark:s3cret@"+node.Addr().String(), filepath.Join(t.TempDir(), "gateway")
	startGateway := func(url string) process {
		return startProcess(t, "gateway", "--nats", url, "--data", data, "--listen", "127.0.0.1:0", "--status-listen", "127.0.0.1:0")
	}

	gateway := startGateway(strings.Replace(url, "s3cret", "s3cret-mistyped", 1))
	gateway.await(`Authorization Violation`)
	gateway.wantAnswer(site, "/", http.StatusServiceUnavailable, "not loaded yet")
	gateway.wantAnswer(status, "/healthz", http.StatusServiceUnavailable, `"ready":false`)
	gateway.wantAnswer(status, "/metrics", http.StatusOK, "\nwaymark_gateway_following 0\n")
	gateway.stop()

	console := startProcess(t, "serve", "--demo", "--nats", url, "--data", t.TempDir(), "--listen", "127.0.0.1:0")
	gateway = startGateway(url)
	revision := gateway.await(`msg=serving revision=(\d+)\n`)
	console.stop()
	gateway.wantAnswer(site, "/nowhere", http.StatusNotFound, "")
	gateway.wantAnswer(status, "/metrics", http.StatusOK, "\nwaymark_revision "+revision+"\n")
	gateway.wantAnswer(status, "/metrics", http.StatusOK, `waymark_gateway_answers_total{kind="missing"} 1`)
	gateway.stop()
	wantTraffic(t, url, "/nowhere")
	wantPrivate(t, data)
	node.Shutdown()
	node.WaitForShutdown()

	startGateway(url).wantAnswer(status, "/healthz", http.StatusOK, `"revision":`+revision)
}

// wantTraffic looks for a path among the counts that wait in NATS for a console.
func wantTraffic(t *testing.T, url, path string) {
	conn, err := nats.Connect(url)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	js, err := jetstream.New(conn)
	if err != nil {
		t.Fatal(err)
	}
	stream, err := js.Stream(t.Context(), "WAYMARK_TRAFFIC")
	if err != nil {
		t.Fatal(err)
	}
	if batch, err := stream.GetLastMsgForSubject(t.Context(), "waymark.traffic"); err != nil || !strings.Contains(string(batch.Data), path) {
		t.Errorf("no counts of %s wait in NATS: %v", path, err)
	}
}

// wantPrivate checks a folder and its files, where files have modes.
func wantPrivate(t *testing.T, folder string) {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	if len(files) == 0 {
		t.Errorf("%s is empty", folder)
	}
	for _, name := range append(files, folder) {
		if info, err := os.Stat(name); err != nil || info.Mode()&0o077 != 0 && runtime.GOOS != "windows" {
			t.Errorf("%s is not private: %v", name, err)
		}
	}
}

func TestAURLThatLacksItsFlagIsNotQuoted(t *testing.T) {
	for _, args := range []string{"gateway nats://a:s3cret@127.0.0.1", "serve --listen nats://s3cret@127.0.0.1:1:2", "lint --server ftp://a:s3cret@127.0.0.1"} {
		var output strings.Builder
		code := run(t.Context(), strings.Fields(args), terminal{out: &output, err: &output})
		if code == exitDone || strings.Contains(output.String(), "s3cret") || !strings.Contains(output.String(), "://…@127.0.0.1") {
			t.Errorf("%s ended with %d: %s", args, code, &output)
		}
	}
}

func TestABadNATSURLIsNotQuoted(t *testing.T) {
	for _, url := range []string{"nats://a:s3cret%@127.0.0.1", "a:s3cret@127.0.0.1", "nats://a:1/s3cret@127.0.0.1", "nats://a:1,s3cret@127.0.0.1"} {
		t.Setenv("WAYMARK_NATS", url)
		for _, command := range []string{"serve", "gateway"} {
			var output strings.Builder
			code := run(t.Context(), []string{command, "--data", t.TempDir()}, terminal{out: &output, err: &output})
			if code != exitUsage || strings.Contains(output.String(), "s3cret") || !strings.Contains(output.String(), "--nats takes") {
				t.Errorf("%s with %s ended with %d: %s", command, url, code, &output)
			}
		}
	}
}
