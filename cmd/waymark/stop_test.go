//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/waymark/waymark/store"
)

func TestSIGTERMDrainsRequestsAndFlushesCounts(t *testing.T) {
	d := newDataFolder(t)
	c := d.serve()
	notFound, err := http.Get(c.gateway + "/missing")
	d.must(err)
	d.must(notFound.Body.Close())

	address, body := strings.TrimPrefix(c.console, "http://"), changeOf(setOp("/content/late", "saved"))
	connection, err := net.Dial("tcp", address)
	d.must(err)
	defer connection.Close()
	answers := bufio.NewReader(connection)
	exchange := func(text string, want int) {
		_, err := io.WriteString(connection, text)
		d.must(err)
		response, err := http.ReadResponse(answers, nil)
		d.must(err)
		if response.Body.Close(); response.StatusCode != want {
			t.Fatalf("got %s, want %d", response.Status, want)
		}
	}
	// The server asks for the body once the handler is running.
	const head = "POST /api/v1/changes HTTP/1.1\r\nHost: %s\r\nAuthorization: Bearer %s\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n"
	exchange(fmt.Sprintf(head, address, d.token, len(body)), http.StatusContinue)
	d.must(c.Process.Signal(syscall.SIGTERM))
	awaitClosed(t, address)
	exchange(body, http.StatusOK)
	d.must(c.Wait())
	structured := regexp.MustCompile(`^(time=\S+ level=[A-Z]+( \w+=("[^"]*"|\S+))+\n)+$`)
	if log := c.log.String(); !structured.MatchString(log) || !strings.Contains(log, `msg="revision saved" revision=1 user=admin`) || strings.Contains(log, d.token) {
		t.Errorf("want key=value lines with the change and no token, got:\n%s", log)
	}

	d.inspect(func(s *store.Store) error {
		counted, err := s.Traffic()
		if s.State().Revision != 1 || len(counted.NotFound) != 1 {
			t.Errorf("revision %d and the 404s %v, want the change and the request", s.State().Revision, counted.NotFound)
		}
		return err
	})
}

func awaitClosed(t *testing.T, address string) {
	for limit := time.Now().Add(time.Minute); time.Now().Before(limit); time.Sleep(10 * time.Millisecond) {
		connection, err := net.Dial("tcp", address)
		if err != nil {
			return
		}
		connection.Close()
	}
	t.Fatal("the server goes on taking connections")
}

func TestFullDiskRefusesAChangeAndGoesOnServing(t *testing.T) {
	if testing.Short() {
		t.Skip("it fills a disk quota, and kills the program")
	}
	d := newDataFolder(t)
	c := d.serve("sh", "-c", `ulimit -f 4096 && exec "$@"`, "sh") // 2 or 4 MiB, by the shell
	d.must(c.call(http.MethodPost, "changes", changeOf(setOp("/content/before", "fits"))))
	wantPage(t, c.console+"/readyz", http.StatusOK, `"ready":true`)

	ops := []string{`{"op": "delete", "path": "/content/before"}`}
	for i := range 600 {
		ops = append(ops, setOp("/content/large/"+strconv.Itoa(i), strings.Repeat("x", 10_000)))
	}
	if err := c.call(http.MethodPost, "changes", changeOf(ops...)); !strings.Contains(fmt.Sprint(err), "refused with 500") {
		t.Fatalf("the change that cannot fit gave %v", err)
	}
	d.must(c.call(http.MethodGet, "nodes/content/before", ""))
	if err := c.call(http.MethodGet, "nodes/content/large", ""); !strings.Contains(fmt.Sprint(err), "refused with 404") {
		t.Errorf("its nodes gave %v", err)
	}
	d.must(c.call(http.MethodPost, "changes", changeOf(setOp("/content/after", "fits"))))
	wantPage(t, c.console+"/readyz", http.StatusServiceUnavailable, "full disk")
	wantPage(t, c.console+"/healthz", http.StatusOK, `"ready":false`)
	c.kill()
	d.inspect(func(s *store.Store) error {
		if revision := s.State().Revision; revision != 2 {
			t.Errorf("revision %d, want the two changes that fit", revision)
		}
		return nil
	})
}

func wantPage(t *testing.T, url string, status int, text string) {
	t.Helper()
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); response.StatusCode != status || !strings.Contains(string(body), text) {
		t.Errorf("%s gives %d %s, want %d with %s", url, response.StatusCode, body, status, text)
	}
}

func TestCtrlCStopsAnUpload(t *testing.T) {
	uploaded := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		close(uploaded)
		<-r.Context().Done()
	}))
	defer server.Close()
	var said strings.Builder
	command := exec.Command(*program, "import", "--server", server.URL, "../internal/demo/site")
	command.Env = append(os.Environ(), "WAYMARK_TOKEN=token")
	command.Stderr = &said
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- command.Wait() }()
	select {
	case <-uploaded:
	case err := <-ended:
		t.Fatalf("it ended before the upload, with %v: %s", err, &said)
	}
	if err := command.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	err := <-ended
	if command.ProcessState.ExitCode() != exitFailed || !strings.Contains(said.String(), "see in the server's history") {
		t.Errorf("it ended with %v: %s", err, &said)
	}
}
