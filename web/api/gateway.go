package api

import (
	"net/http"
	"time"

	"github.com/waymark/waymark/store"
)

type gatewaysResponse struct {
	Gateways   []Follower `json:"gateways"`
	Publishing bool       `json:"publishing"`
	Fault      string     `json:"fault,omitempty"`
	Revision   uint64     `json:"revision"`
}

func (s *server) getGateways(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	var fleet Fleet
	if s.fleet != nil {
		fleet = s.fleet()
	}
	return writeJSON(w, gatewaysResponse{
		Gateways:   nonNil(fleet.Followers),
		Publishing: s.fleet != nil,
		Fault:      fleet.Fault,
		Revision:   s.store.State().Revision,
	})
}

// A Fleet is the gateways that follow the console from other processes.
type Fleet struct {
	Followers []Follower
	Fault     string // the error that keeps revisions from being published, or ""
}

// A Follower is a gateway as it last reported itself.
type Follower struct {
	Name        string    `json:"name"`
	Environment string    `json:"env"`
	Heard       time.Time `json:"heard"`
	Ready       bool      `json:"ready"`
	Stopped     bool      `json:"stopped"`
	Revision    uint64    `json:"revision"`
	// Comparable says that Revision came from this run of the console. After a
	// restore from a backup, an earlier run's number can mean other content.
	Comparable bool   `json:"comparable"`
	Fault      string `json:"fault,omitempty"` // the error that keeps it from following, or ""
}
