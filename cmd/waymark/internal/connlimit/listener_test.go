package connlimit

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// A pipeListener hands out connections that a test's own clock can time.
type pipeListener chan net.Conn

func (l pipeListener) Accept() (net.Conn, error) {
	if c, ok := <-l; ok {
		return c, nil
	}
	return nil, net.ErrClosed
}

func (l pipeListener) Close() error {
	close(l)
	return nil
}

func (pipeListener) Addr() net.Addr { return new(net.TCPAddr) }

// startServer serves until the test ends. /work takes a minute, and /long has a long answer.
func startServer(t *testing.T, limit int) pipeListener {
	l := make(pipeListener)
	server := &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		switch r.URL.Path {
		case "/work":
			time.Sleep(time.Minute)
		case "/long":
			_, _ = w.Write(make([]byte, 1<<20))
		}
	})}
	go func() { _ = Serve(server, l, limit) }()
	t.Cleanup(func() {
		_ = server.Close()
		time.Sleep(time.Hour) // for the handlers to end
	})
	return l
}

// dial opens a connection, sends text, and lets a millisecond pass.
func (l pipeListener) dial(text string) net.Conn {
	client, server := net.Pipe()
	l <- server
	go func() { _, _ = io.WriteString(client, text) }()
	time.Sleep(time.Millisecond)
	return client
}

func get(path string) string { return "GET " + path + " HTTP/1.1\r\nHost: a\r\n\r\n" }

func wantStatus(t *testing.T, client net.Conn, status int) http.Header {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(client), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != status {
		t.Errorf("the status is %d, want %d", response.StatusCode, status)
	}
	return response.Header
}

// isClosed relies on a pipe refusing a deadline once either end is closed.
func isClosed(client net.Conn) bool { return client.SetDeadline(time.Time{}) != nil }

func TestTheSlowestClientMakesRoom(t *testing.T) {
	for name, sent := range map[string]string{
		"silent":        "",
		"slow headers":  "GET / HTTP/1.1\r\nHost",
		"slow body":     "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nab",
		"reads nothing": get("/long"),
	} {
		synctest.Test(t, func(t *testing.T) {
			l := startServer(t, 3)
			working := l.dial("POST /work HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nab")
			older := l.dial(sent)
			newer := l.dial(sent)
			wantStatus(t, l.dial(get("/")), http.StatusOK)
			if !isClosed(older) || isClosed(newer) {
				t.Errorf("%s: the older is closed: %t; the newer: %t", name, isClosed(older), isClosed(newer))
			}
			wantStatus(t, working, http.StatusOK)
		})
	}
}

func TestABusyServerSaysWhenToComeBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := startServer(t, 1)
		working := l.dial(get("/work"))
		if header := wantStatus(t, l.dial(get("/")), http.StatusServiceUnavailable); header.Get("Retry-After") == "" {
			t.Error("there is no Retry-After")
		}
		wantStatus(t, working, http.StatusOK)
		synctest.Wait()
		wantStatus(t, l.dial(get("/")), http.StatusOK)
		if !isClosed(working) {
			t.Error("an idle connection is kept past the limit")
		}
	})
}

func TestFewConnectionsSendLargeHeadersAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := startServer(t, 100)
		unfinished := "GET / HTTP/1.1\r\nHost: a\r\nCookie: " + strings.Repeat("a", 2*largeHeader)
		var last net.Conn
		for range maxLargeHeaders {
			last = l.dial(unfinished)
		}
		wantStatus(t, l.dial(unfinished+"\r\n\r\n"), http.StatusBadRequest)
		wantStatus(t, l.dial(get("/")), http.StatusOK)
		_, _ = io.WriteString(last, "\r\n\r\n")
		wantStatus(t, last, http.StatusOK)
		synctest.Wait()
		wantStatus(t, l.dial(unfinished+"\r\n\r\n"), http.StatusOK)
	})
}

func TestAClientThatSendsBeforeItReadsGetsItsAnswer(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := &http.Server{Handler: http.NotFoundHandler()}
	go func() { _ = Serve(server, l, 10) }()
	defer server.Close()
	body := make([]byte, 32<<20) // more than the sockets can hold
	for _, connection := range []string{"keep-alive", "close"} {
		client, err := net.Dial("tcp", l.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = client.Close() })
		const request = "POST / HTTP/1.1\r\nHost: a\r\nConnection: %s\r\nContent-Length: %d\r\n\r\n%s"
		if _, err := fmt.Fprintf(client, request, connection, len(body), body); err != nil {
			t.Fatalf("%s: %v", connection, err)
		}
		wantStatus(t, client, http.StatusNotFound)
	}
}
