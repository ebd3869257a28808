package api

import (
	"errors"
	"net/http"

	"github.com/waymark/waymark/store"
)

// A problemDocument is the body of an error response, after RFC 9457.
type problemDocument struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	Path   string `json:"path,omitempty"` // the node that caused the error
	Prop   string `json:"prop,omitempty"` // and its property
}

func problemOf(err *store.Error) problemDocument {
	status := statusOf(err.Kind)
	return problemDocument{
		Title:  http.StatusText(status),
		Status: status,
		Detail: err.Message,
		Path:   err.Path,
		Prop:   err.Prop,
	}
}

// The kinds of error that only HTTP has.
const (
	methodNotAllowed store.ErrorKind = "method-not-allowed"
	unavailable      store.ErrorKind = "unavailable"
)

func statusOf(kind store.ErrorKind) int {
	switch kind {
	case store.Unauthenticated:
		return http.StatusUnauthorized
	case store.Forbidden:
		return http.StatusForbidden
	case store.NotFound:
		return http.StatusNotFound
	case methodNotAllowed:
		return http.StatusMethodNotAllowed
	case store.Conflict:
		return http.StatusConflict
	case store.TooLarge:
		return http.StatusRequestEntityTooLarge
	case store.Invalid:
		return http.StatusUnprocessableEntity
	case store.Throttled:
		return http.StatusTooManyRequests
	case store.Unreachable:
		return http.StatusBadGateway
	case unavailable:
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// writeProblem sends an error as a problem document. The caller sees the text only
// of an error that they caused. That of any other goes to the log alone.
func (s *server) writeProblem(w http.ResponseWriter, r *http.Request, err error) {
	shown, ok := errors.AsType[*store.Error](err)
	if !ok || shown.Kind == store.Internal {
		shown = store.Errorf(store.Internal, "the server failed, and its log says why")
		clientLeft := r.Context().Err() != nil && errors.Is(err, r.Context().Err())
		if !clientLeft {
			s.log.ErrorContext(r.Context(), "API request failed", "route", r.Pattern, "error", err)
		}
	}
	if shown.Kind == store.Unauthenticated {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	body := problemOf(shown)
	if err := writeBody(w, body.Status, problemType, body); err != nil {
		s.log.ErrorContext(r.Context(), "encoding a problem failed", "error", err)
	}
}
