package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/waymark/waymark/store"
)

// A problem is the body of an error, after RFC 9457.
type problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	Path   string `json:"path,omitempty"`
	Prop   string `json:"prop,omitempty"`
}

const problemType = "application/problem+json"

func problemOf(refusal *store.Error) problem {
	status := statusOf(refusal.Kind)
	return problem{Title: http.StatusText(status), Status: status, Detail: refusal.Message, Path: refusal.Path, Prop: refusal.Prop}
}

// methodNotAllowed is the one kind of error that only HTTP has.
const methodNotAllowed store.ErrorKind = "method-not-allowed"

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
	default:
		return http.StatusInternalServerError
	}
}

// writeProblem answers with a refusal's own words. Those of any other error go
// to the log alone.
func (s *server) writeProblem(w http.ResponseWriter, r *http.Request, err error) {
	refusal, ok := errors.AsType[*store.Error](err)
	if !ok || refusal.Kind == store.Internal {
		refusal = store.Errorf(store.Internal, "the server failed, and its log says why")
		if abandoned := r.Context().Err(); abandoned == nil || !errors.Is(err, abandoned) {
			s.log.ErrorContext(r.Context(), "API request failed", "route", r.Pattern, "error", err)
		}
	}
	if refusal.Kind == store.Unauthenticated {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	body := problemOf(refusal)
	if err := write(w, body.Status, problemType, body); err != nil {
		s.log.ErrorContext(r.Context(), "encoding a problem failed", "error", err)
	}
}

func writeJSON[T any](w http.ResponseWriter, answer T) error {
	return write(w, http.StatusOK, jsonType, answer)
}

// write sends nothing if body cannot be encoded.
func write[T any](w http.ResponseWriter, status int, contentType string, body T) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(body); err != nil {
		return err
	}
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = encoded.WriteTo(w) // A client that has left cannot be told.
	return nil
}
