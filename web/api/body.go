package api

import (
	"bytes"
	"errors"
	"io"
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/admission"
)

const (
	mebibyte    = 1 << 20
	maxBodySize = 1 * mebibyte // unless a route has a limit of its own
)

// readBody reads at most limit bytes. It refuses a body that declares itself too
// large without reading it.
func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	errTooLarge := store.Errorf(store.TooLarge,
		"the request is larger than %d MiB: send it in smaller parts", limit/mebibyte)
	if r.ContentLength > limit {
		return nil, errTooLarge
	}
	size := r.ContentLength
	if size < 0 {
		size = limit
	}
	body, err := readAll(http.MaxBytesReader(w, r.Body, limit), size)
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, errTooLarge
	}
	if store.KindOf(err) == store.Throttled {
		return nil, err
	}
	if err != nil {
		return nil, store.Errorf(store.Invalid, "the request's body broke off: send it again")
	}
	return body, nil
}

// readAll reads a body of at most size bytes. A large one gets all its memory at
// once, since growing would take twice as much, but only when it has its slot.
func readAll(body io.Reader, size int64) ([]byte, error) {
	const admitted = admission.LargeBody + 64<<10
	start, err := io.ReadAll(io.LimitReader(body, admitted))
	if err != nil || len(start) < admitted {
		return start, err
	}
	whole := bytes.NewBuffer(append(make([]byte, 0, size+bytes.MinRead), start...))
	_, err = whole.ReadFrom(body)
	return whole.Bytes(), err
}

// readFields reads a request that has no query, and whose body is a small JSON
// object with only the known fields. Any error is kept in the object, which errors
// call by name.
func readFields(w http.ResponseWriter, r *http.Request, name string, known ...string) *jsonObject {
	body, err := readSmallBody(w, r)
	if err != nil {
		return &jsonObject{err: err}
	}
	return parseFields(name, body, known)
}

// readOptionalFields is [readFields] for a body that may also be empty.
func readOptionalFields(w http.ResponseWriter, r *http.Request, name string, known ...string) *jsonObject {
	body, err := readSmallBody(w, r)
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return &jsonObject{name: name, err: err}
	}
	return parseFields(name, body, known)
}

func readSmallBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if err := checkNoQuery(r); err != nil {
		return nil, err
	}
	return readBody(w, r, maxBodySize)
}

func parseFields(name string, body []byte, known []string) *jsonObject {
	o := parseBody(name, body)
	o.allow(known...)
	return o
}
