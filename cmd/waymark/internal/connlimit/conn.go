package connlimit

import (
	"errors"
	"io"
	"net"
	"net/http"
	"sync"
	"time"
)

const (
	// progressBytes is how much a client must send or take to count as making
	// progress. A byte now and then does not.
	progressBytes = 32 << 10
	// largeHeader is a size that no ordinary request's headers reach.
	largeHeader = 64 << 10
)

// How long, and for how many bytes, a connection stays open for a client that is
// still sending a body after its answer.
const (
	lingerTime  = 10 * time.Second
	lingerBytes = 512 << 20
)

var errLargeHeaders = errors.New("too many connections are sending large headers")

// A conn is a connection that knows whether it waits for its client, and since when.
type conn struct {
	net.Conn
	listener *listener

	mu         sync.Mutex
	working    bool // a handler has the whole request
	writing    bool
	hijacked   bool
	bodyUnread bool // the client may still be sending the last request's body
	linger     sync.Once
	progressed time.Time
	moved      int // bytes since it last progressed

	readingHeader  bool
	headerBytes    int
	hasLargeHeader bool // it has an element in listener.largeHeaders
}

func (c *conn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.addMoved(n)
	if c.readingHeader && !c.admitHeader(n) {
		return 0, errLargeHeaders
	}
	return n, err
}

// Write sends in pieces, so that a client which takes a long answer is seen to make progress.
func (c *conn) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		c.mu.Lock()
		c.writing = true
		if c.working && written == 0 { // The time that the handler took is not the client's.
			c.progress()
		}
		c.mu.Unlock()

		var n int
		n, err = c.Conn.Write(p[written:min(written+progressBytes, len(p))])
		written += n

		c.mu.Lock()
		c.writing = false
		c.addMoved(n)
		c.mu.Unlock()
	}
	return written, err
}

// CloseWrite is what the server calls before it gives up on a body, and a proxy
// at the end of an upgraded connection.
func (c *conn) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok && !c.lingerIfBodyUnread() {
		return tcp.CloseWrite()
	}
	return nil
}

func (c *conn) Close() error {
	if c.lingerIfBodyUnread() {
		return nil
	}
	return c.closeNow()
}

// lingerIfBodyUnread discards the rest of a refused body in the background, and
// then closes the connection. Many clients read no answer until they have sent
// everything, and would otherwise see only a broken pipe.
func (c *conn) lingerIfBodyUnread() bool {
	tcp, isTCP := c.Conn.(*net.TCPConn)
	c.mu.Lock()
	defer c.mu.Unlock()
	if !isTCP || !c.bodyUnread || c.hijacked {
		return false
	}
	c.linger.Do(func() {
		go func() { // The connection is closed whatever fails.
			_ = tcp.CloseWrite()
			_ = tcp.SetReadDeadline(time.Now().Add(lingerTime))
			_, _ = io.CopyN(io.Discard, tcp, lingerBytes)
			_ = c.closeNow()
		}()
	})
	return true
}

func (c *conn) closeNow() error {
	c.listener.forget(c)
	c.mu.Lock()
	c.readingHeader = false
	c.releaseHeader()
	c.mu.Unlock()
	return c.Conn.Close()
}

// enter follows the server's states. A connection becomes active once its headers are read.
func (c *conn) enter(state http.ConnState) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if state == http.StateNew {
		return
	}
	c.progress()
	c.hijacked = state == http.StateHijacked
	c.readingHeader = state == http.StateIdle
	c.bodyUnread = c.bodyUnread && state != http.StateIdle
	if state != http.StateActive { // An active request still has its headers in memory.
		c.releaseHeader()
	}
}

// beginWork records that the handler has the whole request.
func (c *conn) beginWork() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.working = true
	c.progress()
}

// endWork records that the handler has returned.
func (c *conn) endWork() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bodyUnread = !c.working
	c.working = false
	c.progress()
}

func (c *conn) waitingSince() (since time.Time, waiting bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.progressed, !c.working || c.writing || c.hijacked
}

// The caller of the methods below holds c.mu.

func (c *conn) progress() {
	c.progressed = time.Now()
	c.moved = 0
}

func (c *conn) addMoved(n int) {
	c.moved += n
	if c.moved >= progressBytes {
		c.progress()
	}
}

// admitHeader counts n more bytes of headers, and reports whether there is room for them.
func (c *conn) admitHeader(n int) bool {
	c.headerBytes += n
	if c.headerBytes <= largeHeader || c.hasLargeHeader {
		return true
	}
	select {
	case c.listener.largeHeaders <- struct{}{}:
		c.hasLargeHeader = true
	default:
	}
	return c.hasLargeHeader
}

func (c *conn) releaseHeader() {
	if c.hasLargeHeader {
		<-c.listener.largeHeaders
	}
	c.hasLargeHeader = false
	c.headerBytes = 0
}
