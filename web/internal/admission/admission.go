// Package admission bounds the requests that are in progress at once, so that no
// user can take all the memory or processor time.
//
// Requests, large bodies and costly work each have slots of their own, so a small
// request never waits for another user, or for a slot that only large ones need. A
// request that finds no slot waits a little, and then gets an error of the kind
// [store.Throttled] and a Retry-After header.
package admission

import (
	"io"
	"math"
	"net/http"
	"time"

	"github.com/waymark/waymark/store"
)

// LargeBody is the number of bytes past which reading a body takes a slot.
const LargeBody = 1 << 20

const retryAfterSeconds = "5"

// A Limiter holds the slots of one server. It is safe for concurrent use.
type Limiter struct{ requests, largeBodies, costlyWork *pool }

// New returns a Limiter whose slots are all free.
func New() *Limiter {
	return &Limiter{
		requests:    &pool{what: "requests", perUser: 16, total: math.MaxInt, wait: 10 * time.Second},
		largeBodies: &pool{what: "large requests", perUser: 2, total: 6, wait: 2 * time.Second},
		costlyWork: &pool{
			what:    "check runs, full previews, imports, exports or backups",
			perUser: 4, total: 16, wait: 2 * time.Second,
		},
	}
}

// Admit takes a slot for a user's request. It also replaces the request's body
// with one that takes a slot once it proves large, or else fails. The caller
// calls release when the request has been handled.
func (l *Limiter) Admit(w http.ResponseWriter, r *http.Request, user string) (release func(), err error) {
	releaseRequest, err := takeSlot(l.requests, w, r, user)
	if err != nil {
		return nil, err
	}
	body := &meteredBody{
		ReadCloser: r.Body,
		takeSlot:   func() (func(), error) { return takeSlot(l.largeBodies, w, r, user) },
	}
	r.Body = body
	return func() {
		r.Body = body.ReadCloser // The server looks at its own type to see what is left unread.
		if body.release != nil {
			body.release()
		}
		releaseRequest()
	}, nil
}

// AdmitCostly takes a further slot, for work that grows with the site. The caller
// calls release when the work is done and its result is sent.
func (l *Limiter) AdmitCostly(w http.ResponseWriter, r *http.Request, user string) (release func(), err error) {
	return takeSlot(l.costlyWork, w, r, user)
}

func takeSlot(p *pool, w http.ResponseWriter, r *http.Request, user string) (release func(), err error) {
	if err := p.acquire(r.Context(), user); err != nil {
		if store.KindOf(err) == store.Throttled {
			w.Header().Set("Retry-After", retryAfterSeconds)
		}
		return nil, err
	}
	return func() { p.release(user) }, nil
}

// A meteredBody goes by the bytes that have come, not by Content-Length. So a body
// of unknown length takes a slot only if it is large, and one that stalls early takes none.
type meteredBody struct {
	io.ReadCloser
	takeSlot func() (release func(), err error)

	read    int
	release func() // nil until it has a slot
	err     error  // why it got none
}

func (b *meteredBody) Read(p []byte) (int, error) {
	if b.read > LargeBody && b.release == nil && b.err == nil {
		b.release, b.err = b.takeSlot()
	}
	if b.err != nil {
		return 0, b.err
	}
	n, err := b.ReadCloser.Read(p)
	b.read += n
	return n, err
}
