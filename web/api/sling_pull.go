package api

import (
	"context"
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A PullRequest says what to pull from a running server.
type PullRequest struct {
	Roots  []string `json:"roots,omitempty"` // the trees of pages; if empty, those of earlier pulls, at first /content
	Env    string   `json:"env,omitempty"`   // the environment that the server runs; if empty, that of earlier pulls
	DryRun bool     `json:"dryRun,omitempty"`
	// Force accepts the loss of many pages, and another server or environment than before.
	Force bool `json:"force,omitempty"`
	// Prefer settles every conflict afterwards, for the side that it names. A dry run cannot have it.
	Prefer string `json:"prefer,omitempty" enum:"ours server"`
}

// A PullAnswer is the response that says what a pull did or, in a dry run, would do.
type PullAnswer struct {
	Revision  uint64          `json:"revision"` // afterwards
	Changed   bool            `json:"changed"`
	Summary   string          `json:"summary"`
	Notes     []string        `json:"notes"`
	Conflicts []SlingConflict `json:"conflicts"` // all that wait for a choice
	Settled   int             `json:"settled"`   // how many were settled by Prefer
	LostURLs  []LostURL       `json:"lostUrls"`  // the first of LostCount
	LostCount int             `json:"lostCount"`
}

// A SlingConflict is a page, property, rule, order of rules or setting that was changed both
// here and on the server. Its three values are for people to read, and empty if there is none.
type SlingConflict struct {
	Kind   string `json:"kind" enum:"page property rule rule-order setting"`
	Path   string `json:"path"`
	Prop   string `json:"prop,omitempty"`
	Was    string `json:"was"`
	Ours   string `json:"ours"`
	Server string `json:"server"`
}

// A LostURL is a URL that a change on the server has broken.
type LostURL struct {
	URL     string `json:"url"`
	Page    string `json:"page,omitempty"`    // where it led
	MovedTo string `json:"movedTo,omitempty"` // where that page is now, if it was moved
}

const wantSide = `"ours" or "server"`

func (s *server) postPull(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var request PullRequest
	body := readOptionalFields(w, r, "the pull", "roots", "env", "dryRun", "force", "prefer")
	optional(body, "roots", &request.Roots, "a list of repository paths")
	optional(body, "env", &request.Env, "a string")
	optional(body, "dryRun", &request.DryRun, "true or false")
	optional(body, "force", &request.Force, "true or false")
	optional(body, "prefer", &request.Prefer, wantSide)
	if err := s.checkSlingRequest(r, body); err != nil {
		return err
	}
	answer, err := runPull(r.Context(), s.sling, s.store, caller.Name, request, nil)
	if err != nil {
		return err
	}
	return writeJSON(w, answer)
}

func runPull(
	ctx context.Context, c *sling.Connection, into *store.Store,
	user string, request PullRequest, progress func(string),
) (PullAnswer, error) {
	pulled, err := c.Pull(ctx, user, sling.PullOptions{
		Roots:    request.Roots,
		Env:      request.Env,
		DryRun:   request.DryRun,
		Force:    request.Force,
		Prefer:   sling.Side(request.Prefer),
		Progress: progress,
	})
	if err != nil {
		return PullAnswer{}, err
	}
	ours := into.State().Snapshot.Tree()
	if request.DryRun && pulled.Outcome.Changed {
		ours = pulled.Outcome.After.Tree()
	}
	answer := PullAnswer{
		Revision:  max(pulled.Outcome.Revision, pulled.Choice.Revision),
		Changed:   pulled.Outcome.Changed || pulled.Choice.Changed,
		Summary:   pulled.Event.Summary,
		Notes:     nonNil(pulled.Notes),
		Conflicts: conflictsOf(pulled.State.OpenConflicts(ours), pulled.State.Base, ours),
		Settled:   pulled.Settled,
		LostURLs:  []LostURL{},
		LostCount: pulled.Event.LostCount,
	}
	for _, lost := range pulled.Event.LostURLs {
		answer.LostURLs = append(answer.LostURLs, LostURL{URL: lost.URL, Page: lost.Page, MovedTo: lost.MovedTo})
	}
	return answer, nil
}

func conflictsOf(conflicts []mirror.Conflict, server, ours *resolver.Tree) []SlingConflict {
	described := make([]SlingConflict, len(conflicts))
	for i, c := range conflicts {
		described[i] = SlingConflict{
			Kind:   string(c.Kind),
			Path:   c.Path,
			Prop:   c.Prop,
			Was:    c.Was,
			Ours:   c.Text(ours),
			Server: c.Text(server),
		}
	}
	return described
}

type choiceResponse struct {
	Revision uint64 `json:"revision"`
	Changed  bool   `json:"changed"`
}

// postChoice settles one conflict.
func (s *server) postChoice(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var item mirror.Item
	var side sling.Side
	body := readFields(w, r, "the choice", "kind", "path", "prop", "side")
	required(body, "kind", &item.Kind, "the conflict's kind")
	required(body, "path", &item.Path, "the conflict's path")
	optional(body, "prop", &item.Prop, "the conflict's property")
	required(body, "side", &side, wantSide)
	if err := s.checkSlingRequest(r, body); err != nil {
		return err
	}
	outcome, err := s.sling.Choose(r.Context(), caller.Name, item, side)
	if err != nil {
		return err
	}
	return writeJSON(w, choiceResponse{Revision: outcome.Revision, Changed: outcome.Changed})
}
