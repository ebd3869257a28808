package console

import (
	"errors"
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// UserMessage returns the text of an error that is meant for the user, such as
// that of invalid input. ok is false for nil, and for an internal error, whose
// text belongs in the log.
func UserMessage(err error) (message string, ok bool) {
	storeErr, ok := errors.AsType[*store.Error](err)
	if !ok || storeErr.Kind == store.Internal {
		return "", false
	}
	return storeErr.Message, true
}

// ErrorText returns an error's text, or "" for nil. It is for errors that are
// known to be about what the user typed.
func ErrorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

// StatusOf returns the HTTP status that answers an error.
func StatusOf(err error) int {
	status, _ := statusAndTitle(err)
	return status
}

func statusAndTitle(err error) (status int, title string) {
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
	case store.Unreachable:
		return http.StatusBadGateway, "The server did not answer as it should"
	default:
		return http.StatusInternalServerError, "Something went wrong"
	}
}

// ShowError answers a request whose handler has failed: with an error page, or
// with the way to sign in. If a download is under way, it aborts the response by
// panicking with [http.ErrAbortHandler].
func (r *Request) ShowError(err error) {
	clientLeft := r.Context().Err() != nil
	if r.streaming {
		if !clientLeft {
			r.logFailure(err)
		}
		panic(http.ErrAbortHandler)
	}
	if clientLeft && errors.Is(err, r.Context().Err()) {
		return
	}

	status, title := statusAndTitle(err)
	signedOut := status == http.StatusUnauthorized
	// A posted form would be lost on the way to the sign-in, and the script cannot go there.
	if signedOut && r.Method != http.MethodPost && !r.Live() {
		http.Redirect(r.Writer, r.Request, SignInHref(r.URL.RequestURI()), http.StatusSeeOther)
		return
	}
	message, ok := UserMessage(err)
	if !ok {
		r.logFailure(err)
		message = "Waymark could not finish this request: try again; if it keeps failing, the server's log has the cause"
	}
	page := views.ErrorPage{Title: title, Message: message, SignedOut: signedOut}
	if err := r.RenderStatus(status, page); err != nil {
		http.Error(r.Writer, message, status)
	}
}

// logFailure leaves out the query, which may hold a secret.
func (r *Request) logFailure(err error) {
	r.Log.Error("request failed", "method", r.Method, "path", r.URL.Path, "error", err)
}

// NotFound is the handler of every address that has no route.
func NotFound(*Request) error {
	return store.Errorf(store.NotFound, "the console has nothing at this address")
}
