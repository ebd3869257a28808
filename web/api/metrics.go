package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
)

func (s *server) getMetrics(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if _, err := readQuery(r); err != nil {
		return err
	}
	s.metrics.ServeHTTP(w, r)
	return nil
}
