package api

import (
	"cmp"
	"net/http"
	"time"

	"github.com/waymark/waymark/store"
)

var errNoSling = store.Errorf(store.NotFound, "this Waymark is connected to no server: start it with --sling URL")

type slingResponse struct {
	URL        string    `json:"url"`
	PullEvery  float64   `json:"pullEverySeconds"`
	AutoDeploy bool      `json:"autoDeploy"`
	InClear    bool      `json:"credentialsInClear"`
	Activity   string    `json:"activity,omitempty"`
	Error      string    `json:"error,omitempty"`
	PulledAt   time.Time `json:"pulledAt,omitzero"`
	Env        string    `json:"env,omitempty"`
	Roots      []string  `json:"roots"`
	Revision   uint64    `json:"revision"`
	Pages      int       `json:"pages"`
	Rules      int       `json:"rules"`

	Conflicts  []SlingConflict `json:"conflicts"`
	Pending    []SlingChange   `json:"pending"`
	NextOffset int             `json:"nextOffset,omitempty"` // of both lists
}

// getSling says how the store stands to the connected server, without asking it.
func (s *server) getSling(w http.ResponseWriter, r *http.Request, _ store.User) error {
	_, paging, err := readPagedQuery(r)
	if err != nil {
		return err
	}
	if s.sling == nil {
		return errNoSling
	}
	status, err := s.sling.Status()
	if err != nil {
		return err
	}
	ours := s.store.State().Snapshot.Tree()
	return writeJSON(w, slingResponse{
		URL:        status.URL,
		PullEvery:  status.PullEvery.Seconds(),
		AutoDeploy: status.AutoDeploy,
		InClear:    status.InClear,
		Activity:   status.Activity,
		Error:      status.Error,
		PulledAt:   status.PulledAt,
		Env:        status.Scope.Env,
		Roots:      nonNil(status.Scope.Roots),
		Revision:   status.Revision,
		Pages:      status.Pages,
		Rules:      status.Rules,
		Conflicts:  conflictsOf(paginate(paging, status.Conflicts), status.Base, ours),
		Pending:    slingChangesOf(paginate(paging, status.Pending)),
		NextOffset: paging.nextOffset(max(len(status.Conflicts), len(status.Pending))),
	})
}

// checkSlingRequest returns the error of a body that has been read, or what else keeps its request
// from the connected server. The token may have been revoked while the body arrived.
func (s *server) checkSlingRequest(r *http.Request, body *jsonObject) error {
	_, tokenErr := s.authorize(r, admins)
	if err := cmp.Or(tokenErr, body.err); err != nil {
		return err
	}
	if s.sling == nil {
		return errNoSling
	}
	return nil
}
