package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
)

type healthResponse struct {
	Status string `json:"status"`
}

func getHealth(w http.ResponseWriter, _ *http.Request, _ store.User) error {
	return writeJSON(w, healthResponse{Status: "ok"})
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
