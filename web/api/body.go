package api

import (
	"errors"
	"io"
	"net/http"

	"github.com/waymark/waymark/store"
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
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, errTooLarge
	}
	if err != nil {
		return nil, store.Errorf(store.Invalid, "the request's body broke off: send it again")
	}
	return body, nil
}

// readFields reads a request that has no query, and whose body is a small JSON
// object with only the known fields. Any error is kept in the object, which errors
// call by name.
func readFields(w http.ResponseWriter, r *http.Request, name string, known ...string) *jsonObject {
	if err := checkNoQuery(r); err != nil {
		return &jsonObject{err: err}
	}
	body, err := readBody(w, r, maxBodySize)
	if err != nil {
		return &jsonObject{err: err}
	}
	o := parseBody(name, body)
	o.allow(known...)
	return o
}
