package slingtest

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
)

// A Fate is what a [Proxy] does with a request.
type Fate int

// The fates of a request.
const (
	Forward    Fate = iota
	LoseAnswer      // it reaches the server, and then the connection is cut
	Lose            // the connection is cut before it reaches the server
)

// A Proxy stands before the server and cuts connections, which the server cannot be made to do.
type Proxy struct {
	URL string

	mu     sync.Mutex
	decide func(*http.Request) Fate
}

// Proxy starts one that forwards every request, until the test ends.
func (s *Server) Proxy() *Proxy {
	s.t.Helper()
	target, err := url.Parse(s.URL)
	if err != nil {
		s.t.Fatal(err)
	}
	forward := httputil.NewSingleHostReverseProxy(target)
	forward.ErrorLog = log.New(io.Discard, "", 0)
	p := new(Proxy)
	p.Restore()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fate := p.fate(r)
		if fate == Forward {
			forward.ServeHTTP(w, r)
			return
		}
		if fate == LoseAnswer {
			forward.ServeHTTP(httptest.NewRecorder(), r)
		}
		panic(http.ErrAbortHandler)
	}))
	s.t.Cleanup(server.Close)
	p.URL = server.URL
	return p
}

func (p *Proxy) fate(r *http.Request) Fate {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.decide(r)
}

// Intercept has a function decide about each request from now on, one at a time.
func (p *Proxy) Intercept(decide func(*http.Request) Fate) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.decide = decide
}

// Restore forwards every request again.
func (p *Proxy) Restore() { p.Intercept(func(*http.Request) Fate { return Forward }) }

// CutAt gives a fate to the nth request from now that has the method, or any method
// if that is "". It loses all the requests after it.
func (p *Proxy) CutAt(n int, method string, fate Fate) {
	p.Intercept(func(r *http.Request) Fate {
		if n == 0 {
			return Lose
		}
		if method == "" || r.Method == method {
			n--
		}
		if n == 0 {
			return fate
		}
		return Forward
	})
}
