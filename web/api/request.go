package api

import (
	"cmp"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
)

// headerParameter is the only one that may be given more than once.
const headerParameter = "header"

// A query is a request's parameters.
type query struct{ url.Values }

// readQuery refuses a parameter that is not known, since a mistyped one would
// otherwise get the answer to another question.
func readQuery(r *http.Request, known ...string) (query, error) {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return query{}, store.Errorf(store.Invalid, "the query cannot be read (%v): percent-encode its values", err)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch {
		case len(known) == 0:
			return query{}, store.Errorf(store.Invalid, "%.40q is not a parameter here: this address takes none", name)
		case !slices.Contains(known, name):
			return query{}, store.Errorf(store.Invalid, `%.40q is not a parameter here: use %s, and write an "&" within a value as %%26`, name, strings.Join(known, ", "))
		case len(values[name]) > 1 && name != headerParameter:
			return query{}, store.Errorf(store.Invalid, "the parameter %q is given twice: give it once", name)
		}
	}
	return query{values}, nil
}

func (q query) flag(name string) (bool, error) {
	on, err := strconv.ParseBool(cmp.Or(q.Get(name), "false"))
	if err != nil {
		return false, store.Errorf(store.Invalid, "the parameter %q must be true or false", name)
	}
	return on, nil
}

func (q query) number(name string, fallback, least, most int) (int, error) {
	if q.Get(name) == "" {
		return fallback, nil
	}
	n, err := strconv.Atoi(q.Get(name))
	if err != nil || n < least || n > most {
		return 0, store.Errorf(store.Invalid, "the parameter %q must be a whole number from %d to %d", name, least, most)
	}
	return n, nil
}

const (
	mebibyte    = 1 << 20
	maxBodySize = 1 * mebibyte // unless a route has a limit of its own
)

// readFields reads a small body that may hold only the known fields.
func readFields(w http.ResponseWriter, r *http.Request, name string, known ...string) *object {
	body, err := readBody(w, r, maxBodySize)
	if err != nil {
		return &object{err: err}
	}
	o := readDocument(name, body)
	o.allow(known...)
	return o
}

// readBody refuses a body that declares itself too large without reading it.
func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	tooLarge := store.Errorf(store.TooLarge, "the request is larger than %d MiB: send it in smaller parts", limit/mebibyte)
	if r.ContentLength > limit {
		return nil, tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	}
	if err != nil {
		return nil, store.Errorf(store.Invalid, "the request's body broke off: send it again")
	}
	return body, nil
}
