package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
)

type healthResponse struct {
	Status string `json:"status"`
	Ready  bool   `json:"ready"` // false while saves fail
}

// getHealth answers 200 even while saves fail, since a restart would not help and reading works.
func (s *server) getHealth(w http.ResponseWriter, _ *http.Request, _ store.User) error {
	return writeJSON(w, healthResponse{Status: "ok", Ready: s.store.WriteError() == nil})
}

// getReadiness needs no token, so it leaves out the error's text, which names the file.
func (s *server) getReadiness(w http.ResponseWriter, _ *http.Request, _ store.User) error {
	if s.store.WriteError() != nil {
		return store.Errorf(unavailable,
			"saves fail because the store cannot be written, as on a full disk: make room, or see the server's log")
	}
	return writeJSON(w, healthResponse{Status: "ok", Ready: true})
}

func (s *server) getMetrics(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	if s.metrics == nil {
		return store.Errorf(store.NotFound, "this server keeps no metrics")
	}
	s.metrics.ServeHTTP(w, r)
	return nil
}
