package console

import (
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

const (
	maxFormBytes          = 1 << 20
	maxSignedOutFormBytes = 64 << 10
)

// ReadForm parses the query and the posted form, up to a limit on their size.
func (r *Request) ReadForm() error {
	limit := int64(maxFormBytes)
	if !r.SignedIn() {
		limit = maxSignedOutFormBytes
	}
	r.UnlimitedBody = r.Body
	r.Body = http.MaxBytesReader(r.Writer, r.Body, limit)
	err := r.ParseForm()
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return store.Errorf(store.TooLarge,
			"the form is larger than %d KiB, so nothing was saved: go back and shorten it", limit>>10)
	}
	if err != nil {
		return store.Errorf(store.Invalid, "the address or form cannot be read (%v): check that it was copied whole", err)
	}
	return nil
}

// Field returns a value of the form or the query, without the spaces around it.
// Read a node's path from Form instead, since a name may end in a space.
func (r *Request) Field(name string) string { return strings.TrimSpace(r.Form.Get(name)) }

// Input returns a field as a view shows it again.
func (r *Request) Input(name string) views.Field { return views.Field{Value: r.Field(name)} }

// Base returns the revision that the posted form showed, or nil if it names
// none. A change with a base is refused if it collides with a later revision.
func (r *Request) Base() (*uint64, error) {
	text := r.Field("base")
	if text == "" {
		return nil, nil
	}
	revision, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return nil, store.Errorf(store.Invalid, "the form's revision %q is not a number: reload the page and try again", text)
	}
	return &revision, nil
}

// BaseOrCurrent returns the revision that the posted form showed or, if it
// names none, the request's own.
func (r *Request) BaseOrCurrent() (uint64, error) {
	base, err := r.Base()
	if base == nil {
		return r.State.Revision, err
	}
	return *base, nil
}

// Pager returns the page of a list that the request asks for, or the nearest that exists.
func (r *Request) Pager(total, size int) views.Pager {
	page, _ := strconv.Atoi(r.Field("page")) // Anything else means the first page.
	return NearestPage(page, total, size)
}

// NearestPage returns the numbered page of a list, or the nearest that exists.
func NearestPage(page, total, size int) views.Pager {
	last := (total + size - 1) / size
	return views.Pager{Page: max(1, min(page, last)), Size: size, Total: total}
}

// OnPage returns the items of a list that are on the pager's page.
func OnPage[T any](list []T, pager views.Pager) []T { return list[pager.Start():pager.End()] }
