// Package connlimit caps the open connections of an HTTP server.
//
// Leaving new connections to wait would let idle or slow clients lock everyone
// out. So at the cap, the connection that has kept the server waiting for longest
// is closed to make room. Only if the server is working for all of them does the
// new one get a 503.
package connlimit

import (
	"context"
	"io"
	"net"
	"net/http"
	"sync"
	"time"
)

const busyResponse = "HTTP/1.1 503 Service Unavailable\r\n" +
	"Retry-After: 1\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"

// maxLargeHeaders is how many connections may be sending more than largeHeader at once.
const maxLargeHeaders = 8

// Serve is [http.Server.Serve] with at most limit connections open. It wraps the
// server's Handler, and sets its ConnContext and ConnState.
func Serve(server *http.Server, inner net.Listener, limit int) error {
	server.Handler = watch(server.Handler)
	server.ConnContext = func(ctx context.Context, c net.Conn) context.Context {
		return context.WithValue(ctx, connKey{}, c)
	}
	server.ConnState = func(c net.Conn, state http.ConnState) { c.(*conn).enter(state) }
	return server.Serve(&listener{
		Listener:     inner,
		limit:        limit,
		largeHeaders: make(chan struct{}, maxLargeHeaders),
		open:         map[*conn]bool{},
	})
}

type connKey struct{}

// watch tells a request's connection when the server is working for it: from the
// end of the request's body until the handler returns.
func watch(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c := r.Context().Value(connKey{}).(*conn)
		defer c.endWork()
		if r.ContentLength == 0 {
			c.beginWork()
			next.ServeHTTP(w, r)
			return
		}
		watched := *r // The server needs its own body in its own request.
		watched.Body = watchedBody{r.Body, c}
		next.ServeHTTP(w, &watched)
	})
}

type watchedBody struct {
	io.ReadCloser
	conn *conn
}

func (b watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if err == io.EOF {
		b.conn.beginWork()
	}
	return n, err
}

type listener struct {
	net.Listener
	limit        int
	largeHeaders chan struct{} // has an element for each connection that is sending one

	mu   sync.Mutex
	open map[*conn]bool
}

// Accept returns the next connection for which there is room.
func (l *listener) Accept() (net.Conn, error) {
	for {
		accepted, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		if !l.makeRoom() {
			refuse(accepted)
			continue
		}
		c := &conn{Conn: accepted, listener: l, readingHeader: true, progressed: time.Now()}
		l.mu.Lock()
		l.open[c] = true
		l.mu.Unlock()
		return c, nil
	}
}

// makeRoom reports whether one more connection fits, and closes another if it must.
func (l *listener) makeRoom() bool {
	slowest, full := l.slowestIfFull()
	if slowest != nil {
		_ = slowest.closeNow() // Its client may have closed it meanwhile.
	}
	return !full || slowest != nil
}

// slowestIfFull returns the connection whose client has kept it waiting for longest, if any.
func (l *listener) slowestIfFull() (slowest *conn, full bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.open) < l.limit {
		return nil, false
	}
	var earliest time.Time
	for c := range l.open {
		since, waiting := c.waitingSince()
		if waiting && (slowest == nil || since.Before(earliest)) {
			slowest = c
			earliest = since
		}
	}
	return slowest, true
}

func (l *listener) forget(c *conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.open, c)
}

// refuse answers 503. It reads the request first if that comes at once, since a
// client may drop an answer that it has not asked for yet.
func refuse(c net.Conn) {
	const patience = 10 * time.Millisecond
	// The connection is closed whatever fails.
	_ = c.SetReadDeadline(time.Now().Add(patience))
	_, _ = c.Read(make([]byte, 4096))
	_ = c.SetWriteDeadline(time.Now().Add(patience))
	_, _ = io.WriteString(c, busyResponse)
	_ = c.Close()
}
