package main

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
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

func (p process) wantAnswer(urlPattern string, status int, text string) {
	p.t.Helper()
	response, err := http.Get(p.await(urlPattern))
	if err != nil {
		p.t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); response.StatusCode != status || !strings.Contains(string(body), text) {
		p.t.Errorf("got %s %s, want %d with %s", response.Status, body, status, text)
	}
}

func TestAGatewayFollowsServe(t *testing.T) {
	nats, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, Username: "waymark", Password: "s3cret",
		JetStream: true, StoreDir: t.TempDir(), JetStreamMaxStore: 1 << 30, NoSigs: true, NoLog: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	nats.Start()
	t.Cleanup(nats.Shutdown)
	if !nats.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	const site, health = `gateway is at (\S+)\n`, `status is at (\S+)\n`
	url, data := "nats://waymark:s3cret@"+nats.Addr().String(), t.TempDir()
	startGateway := func(url string) process {
		return startProcess(t, "gateway", "--nats", url, "--data", data, "--listen", "127.0.0.1:0", "--status-listen", "127.0.0.1:0")
	}

	gateway := startGateway(strings.Replace(url, "s3cret", "s3cret-mistyped", 1))
	gateway.await(`(?i)authorization violation|refuses the credentials`)
	gateway.wantAnswer(site, http.StatusServiceUnavailable, "not loaded yet")
	gateway.wantAnswer(health, http.StatusServiceUnavailable, `"ready":false`)
	gateway.stop()

	console := startProcess(t, "serve", "--demo", "--nats", url, "--data", t.TempDir(), "--listen", "127.0.0.1:0")
	gateway = startGateway(url)
	revision := gateway.await(`msg=serving revision=(\d+)\n`)
	gateway.stop()
	console.stop()
	nats.Shutdown()
	nats.WaitForShutdown()

	startGateway(url).wantAnswer(health, http.StatusOK, `"revision":`+revision)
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
