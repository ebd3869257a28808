package web

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/forwarded"
)

const (
	maxFormBytes          = 1 << 20
	maxSignedOutFormBytes = 64 << 10
	liveHeader            = "Waymark-Live" // set by the script, which wants a fragment
)

// A visit is one request to the console, and the means to answer it.
type visit struct {
	w       http.ResponseWriter
	r       *http.Request
	cookies cookies
	// unlimitedBody is for the route that takes uploads. Reading r.Body stops at maxFormBytes.
	unlimitedBody io.ReadCloser

	user     store.User         // zero when signed out
	state    store.State        // read once, so that a page is consistent
	resolver *resolver.Resolver // of the chosen environment; nil when signed out
	frame    views.Frame
}

// identify finds the visit's user, and fills in enough of the frame to show an error.
func (s *Server) identify(v *visit) error {
	if id := v.cookies.sessionID(v.r); id != "" {
		user, err := s.store.SessionUser(id)
		switch {
		case err == nil:
			v.user = user
		case store.KindOf(err) == store.Internal:
			return err
		}
	}
	v.frame = views.Frame{
		User:         v.user.Name,
		Admin:        v.user.Role == store.Admin,
		Env:          resolver.DefaultEnvironment,
		Environments: v.state.Snapshot.Environments(),
		Here:         v.here(),
	}
	return nil
}

// here returns an address that can be linked to: for a posted form, the page it came from.
func (v *visit) here() url.URL {
	if v.r.Method == http.MethodPost {
		if from, err := url.Parse(v.r.Referer()); err == nil && from.Host == forwarded.Of(v.r).Host && isLocal(from.Path) {
			return *from
		}
	}
	return *v.r.URL
}

func (v *visit) readForm() error {
	limit := int64(maxFormBytes)
	if v.user.Name == "" {
		limit = maxSignedOutFormBytes
	}
	v.unlimitedBody, v.r.Body = v.r.Body, http.MaxBytesReader(v.w, v.r.Body, limit)
	err := v.r.ParseForm()
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return store.Errorf(store.TooLarge, "The form is larger than %d KiB, so nothing was saved. Go back and shorten it.", limit>>10)
	}
	if err != nil {
		return store.Errorf(store.Invalid, "The address or form cannot be read (%v). Check that it was copied whole.", err)
	}
	return nil
}

func (v *visit) chooseEnvironment() error {
	r, err := v.state.Snapshot.Resolver(v.field("env"))
	if err != nil {
		return store.Errorf(store.NotFound, "%s", faultText(err))
	}
	v.resolver, v.frame.Env = r, r.Name()
	return nil
}

// field returns a value of the form or the query, without the spaces around it.
func (v *visit) field(name string) string { return strings.TrimSpace(v.r.Form.Get(name)) }

// base returns the revision that the posted form showed, or nil if it names none.
func (v *visit) base() (*uint64, error) {
	var base *uint64
	if text := v.field("base"); text != "" {
		revision, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return nil, store.Errorf(store.Invalid, "The form's revision %q is not a number. Reload the page and try again.", text)
		}
		base = &revision
	}
	return base, nil
}

// pager returns the page of a list that the request asks for, or the nearest that exists.
func (v *visit) pager(total, size int) views.Pager {
	page, _ := strconv.Atoi(v.field("page")) // Anything else means the first page.
	last := (total + size - 1) / size
	return views.Pager{Page: max(1, min(page, last)), Size: size, Total: total}
}

// live reports whether the script is asking, for a fragment.
func (v *visit) live() bool { return v.r.Header.Get(liveHeader) != "" }

func (v *visit) render(view views.View) error { return v.renderStatus(http.StatusOK, view) }

// renderStatus draws the whole view before it sends any, so that a failure can still become an error page.
func (v *visit) renderStatus(status int, view views.View) error {
	if !v.live() {
		v.frame.Flash = v.cookies.takeFlash(v.w, v.r)
	}
	var page bytes.Buffer
	if err := view.Component(v.frame).Render(v.r.Context(), &page); err != nil {
		return fmt.Errorf("render %T: %w", view, err)
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, _ = page.WriteTo(v.w) // A client that has gone needs no answer.
	return nil
}

const csvType = "text/csv; charset=utf-8"

// download sends a file that is whole already, so that a failure never passes for a short file.
func (v *visit) download(name, mediaType string, file *bytes.Buffer) error {
	h := v.w.Header()
	h.Set("Content-Type", mediaType)
	h.Set("Content-Length", strconv.Itoa(file.Len()))
	h.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	_, _ = file.WriteTo(v.w) // A client that has gone needs no answer.
	return nil
}

// redirect sends the browser to a console address, which shows flash, if any, once.
func (v *visit) redirect(href, flash string) error {
	if flash != "" {
		if err := v.cookies.setFlash(v.w, v.r, flash); err != nil {
			return err
		}
	}
	http.Redirect(v.w, v.r, href, http.StatusSeeOther)
	return nil
}

// apply makes a change as the visit's user.
func (s *Server) apply(v *visit, change policy.Change) (policy.Outcome, error) {
	return s.policy.Apply(v.r.Context(), v.user.Name, change)
}
