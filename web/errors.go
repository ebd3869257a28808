package web

import (
	"errors"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// refused returns err as a refusal, whose message users may read.
func refused(err error) (*store.Error, bool) {
	refusal, ok := errors.AsType[*store.Error](err)
	return refusal, ok && refusal.Kind != store.Internal
}

func statusOf(err error) int {
	status, _ := classify(err)
	return status
}

// classify maps an error to an HTTP status and the title of its page.
func classify(err error) (status int, title string) {
	switch store.KindOf(err) {
	case store.Invalid:
		return http.StatusUnprocessableEntity, "That cannot be done"
	case store.NotFound:
		return http.StatusNotFound, "Not found"
	case store.Conflict:
		return http.StatusConflict, "Somebody else was quicker"
	case store.Forbidden:
		return http.StatusForbidden, "Not allowed"
	case store.Unauthenticated:
		return http.StatusUnauthorized, "Your session has ended"
	case store.TooLarge:
		return http.StatusRequestEntityTooLarge, "Too large"
	case store.Throttled:
		return http.StatusTooManyRequests, "Too many tries"
	default:
		return http.StatusInternalServerError, "Something went wrong"
	}
}

// showError answers a visit whose handler failed.
func (s *Server) showError(v *visit, err error) {
	if v.r.Context().Err() != nil && errors.Is(err, v.r.Context().Err()) {
		return // The browser has moved on.
	}
	status, title := classify(err)
	signedOut := status == http.StatusUnauthorized
	if signedOut && v.r.Method != http.MethodPost && !v.live() {
		http.Redirect(v.w, v.r, signInHref(v.r.URL.RequestURI()), http.StatusSeeOther)
		return
	}
	page := views.ErrorPage{Title: title, SignedOut: signedOut}
	if refusal, ok := refused(err); ok {
		page.Message = refusalText(refusal)
	} else {
		s.log.Error("request failed", "method", v.r.Method, "path", v.r.URL.Path, "error", err)
		page.Message = "Waymark could not finish this request. Try again; if it keeps failing, the server's log has the cause."
	}
	if v.renderStatus(status, page) != nil {
		http.Error(v.w, page.Message, status)
	}
}

func showNoSuchAddress(*visit) error {
	return store.Errorf(store.NotFound, "The console has nothing at this address.")
}

// sentence gives an error's text a full stop, and a capital unless it begins
// with a name such as sling:alias.
func sentence(text string) string {
	if word, _, _ := strings.Cut(text, " "); word != "" && strings.TrimFunc(word, unicode.IsLetter) == "" {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if text == "" || strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?") {
		return text
	}
	return text + "."
}

// showRefused draws a form again after a refusal. Other errors pass through.
func (v *visit) showRefused(err error, view views.View) error {
	if _, ok := refused(err); !ok {
		return err
	}
	return v.renderStatus(statusOf(err), view)
}

// explain words an error for a part of a page, where an error page is of no use.
func (s *Server) explain(v *visit, err error) string {
	if refusal, ok := refused(err); ok {
		return refusalText(refusal)
	}
	if v.r.Context().Err() == nil {
		s.log.Error("comparison failed", "path", v.r.URL.Path, "error", err)
	}
	return "Waymark could not finish the comparison. Try again; if it keeps failing, the server's log has the cause."
}

// faultText is "" for nil.
func faultText(err error) string {
	if err == nil {
		return ""
	}
	return sentence(err.Error())
}

// refusalText leaves a finished sentence alone, as it may begin with an address.
func refusalText(refusal *store.Error) string {
	if strings.HasSuffix(refusal.Message, ".") {
		return refusal.Message
	}
	return sentence(refusal.Message)
}
