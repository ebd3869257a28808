package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

// startDemoGateway returns the address that serve prints, and a way to end it.
func startDemoGateway(t *testing.T, data string) (url string, stop func() (code int)) {
	ctx, cancel := context.WithCancel(t.Context())
	output, stdout := io.Pipe()
	done := make(chan int, 1)
	go func() {
		defer stdout.Close()
		done <- run(ctx, []string{"serve", "--demo", "--data", data, "--listen", "127.0.0.1:0", "--gateway", "127.0.0.1:0"}, terminal{nil, stdout, t.Output()})
	}()
	stop = func() int { cancel(); return <-done }
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if url, ok := strings.CutPrefix(lines.Text(), "The gateway is at "); ok {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return url, stop
		}
	}
	t.Fatalf("serve printed no gateway, and ended with %d", stop())
	return "", nil
}

func TestDemoGatewayServesLocalhostAndCounts(t *testing.T) {
	data := filepath.Join(t.TempDir(), "data")
	url, stop := startDemoGateway(t, data)
	for path, want := range map[string]int{"/": 200, "/de/produkte.html": 200, "/sign-in": 404, "/api/v1/revisions": 404, "/etc/map.stage.html": 404} {
		response, err := http.Get(url + path)
		if err != nil {
			t.Fatal(err)
		}
		if response.Body.Close(); response.StatusCode != want {
			t.Errorf("%s: got %s, want %d", path, response.Status, want)
		}
	}
	if code := stop(); code != exitDone {
		t.Fatalf("exit code %d", code)
	}
	wantPrivate(t, data)
	err := withStore(data, store.Options{}, func(s *store.Store) error {
		observed, err := s.ObservedURLs()
		for _, o := range observed {
			if o.Request.Host == "localhost" && o.Request.Path == "/de/produkte.html" {
				return err
			}
		}
		t.Errorf("the last flush left %v", observed)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
