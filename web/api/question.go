package api

import (
	"errors"
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func (s *server) getResolve(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := s.readQuestion(r, "url")
	if err != nil {
		return err
	}
	answer, err := resolveURL(q.resolver, q.Get("url"), q.header, q.trace)
	if isBadQuestion(err) {
		return store.Errorf(store.Invalid, "%v", err)
	}
	answer.Error = errorText(err)
	return writeJSON(w, answer)
}

func (s *server) getMap(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := s.readQuestion(r, "path", "request")
	if err != nil {
		return err
	}
	answer, err := mapPath(q.resolver, q.Get("path"), q.Get("request"), q.header, q.trace)
	if isBadQuestion(err) {
		return store.Errorf(store.Invalid, "%v", err)
	}
	answer.Error = errorText(err)
	return writeJSON(w, answer)
}

// A question is what requests to resolve and to map have in common.
type question struct {
	query
	resolver *resolver.Resolver
	header   resolver.Header
	trace    bool
}

func (s *server) readQuestion(r *http.Request, required string, optional ...string) (q question, err error) {
	if q.query, err = readQuery(r, append([]string{required, "env", "trace", headerParameter}, optional...)...); err != nil {
		return q, err
	}
	if q.Get(required) == "" {
		return q, store.Errorf(store.Invalid, "the parameter %q is missing", required)
	}
	if q.resolver, err = siteOf(s.store.State().Snapshot, q.Get("env")); err != nil {
		return q, err
	}
	if q.header, err = resolver.ParseHeader(q.Values[headerParameter]...); err != nil {
		return q, store.Errorf(store.Invalid, "%v", err)
	}
	q.trace, err = q.flag("trace")
	return q, err
}

// isBadQuestion tells the caller's fault from a rule's. That a rule fails is
// an answer, and comes with the trace that shows it.
func isBadQuestion(err error) bool {
	_, byRule := errors.AsType[*resolver.RuleError](err)
	return err != nil && !byRule
}
