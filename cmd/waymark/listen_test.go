package main

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"testing"
	"testing/synctest"
	"time"
)

// A pipeListener hands out connections that a test's own clock can time.
type pipeListener chan net.Conn

func (l pipeListener) Accept() (net.Conn, error) {
	if conn, ok := <-l; ok {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (l pipeListener) Close() error {
	close(l)
	return nil
}

func (pipeListener) Addr() net.Addr { return new(net.TCPAddr) }

// Every port of the program is served by serveUntil.
func TestAClientThatStallsIsCutOff(t *testing.T) {
	for sent, want := range map[string]time.Duration{
		"GET / HTTP/1.1\r\nHost":                                    10 * time.Second,
		"GET / HTTP/1.1\r\nHost: a\r\n\r\n":                         2 * time.Minute,
		"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nab": 5 * time.Minute,
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, stop := context.WithCancel(t.Context())
			listener, ended := make(pipeListener), make(chan error)
			go func() { ended <- serveUntil(ctx, listener, http.NotFoundHandler(), slog.New(slog.DiscardHandler)) }()
			client, server := net.Pipe()
			listener <- server
			start := time.Now()
			if _, err := io.WriteString(client, sent); err != nil {
				t.Error(err)
			}
			if _, err := io.Copy(io.Discard, client); err != nil || time.Since(start).Truncate(time.Second) != want {
				t.Errorf("%q was cut off after %v (%v), want %v", sent, time.Since(start), err, want)
			}
			stop()
			if err := <-ended; err != nil {
				t.Error(err)
			}
		})
	}
}

func TestAClientThatReadsNothingIsCutOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		start, listener := time.Now(), make(pipeListener, 1)
		client, server := net.Pipe()
		listener <- server
		go func() { _, _ = io.WriteString(client, "GET / HTTP/1.1\r\nHost: a\r\n\r\n") }()
		err := serveUntil(ctx, listener, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			defer stop()
			if _, err := w.Write(make([]byte, 1<<20)); err == nil || time.Since(start) != 5*time.Minute {
				t.Errorf("the answer ended after %v with %v", time.Since(start), err)
			}
		}), slog.New(slog.DiscardHandler))
		if err != nil {
			t.Error(err)
		}
	})
}
