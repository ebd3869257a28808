package api

import (
	"context"
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling"
	"github.com/waymark/waymark/web/internal/sling/deploy"
)

// A DeployAnswer is the response that says what a deploy did or, in a dry run, would do.
type DeployAnswer struct {
	Revision uint64        `json:"revision"` // the one that was deployed
	Failed   bool          `json:"failed"`   // a change is held, or did not become live
	Summary  string        `json:"summary"`
	Changes  []SlingChange `json:"changes"`
	URLs     []Comparison  `json:"urls"` // the affected ones; a dry run leaves them unchecked
}

// A SlingChange is a page, property, rule, order of rules or setting that differs from the
// server's. Its two values are for people to read, and empty if there is none.
type SlingChange struct {
	Kind   string `json:"kind" enum:"page property rule rule-order setting"`
	Path   string `json:"path"`
	Prop   string `json:"prop,omitempty"`
	Before string `json:"before"` // on the server
	After  string `json:"after"`  // in Waymark
	Status string `json:"status" enum:"planned live not-live held left-out"`
	Reason string `json:"reason,omitempty"` // unless it is planned or live
}

func (s *server) postDeploy(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var options deploy.Options
	body := readOptionalFields(w, r, "the deploy", "dryRun", "revision")
	optional(body, "dryRun", &options.DryRun, "true or false")
	optional(body, "revision", &options.Revision, "the number of a revision")
	if err := s.checkSlingRequest(r, body); err != nil {
		return err
	}
	answer, err := runDeploy(r.Context(), s.sling, caller.Name, options)
	if err != nil {
		return err
	}
	return writeJSON(w, answer)
}

func runDeploy(ctx context.Context, c *sling.Connection, user string, options deploy.Options) (DeployAnswer, error) {
	result, err := c.Deploy(ctx, user, options)
	if err != nil {
		return DeployAnswer{}, err
	}
	return DeployAnswer{
		Revision: result.Revision,
		Failed:   result.Failed(),
		Summary:  sling.DeploySummary(result),
		Changes:  slingChangesOf(result.Changes),
		URLs:     comparisonsOf(result.URLs),
	}, nil
}

func slingChangesOf(changes []deploy.Change) []SlingChange {
	described := make([]SlingChange, len(changes))
	for i, c := range changes {
		described[i] = SlingChange{
			Kind:   string(c.Kind),
			Path:   c.Path,
			Prop:   c.Prop,
			Before: c.Before,
			After:  c.After,
			Status: string(c.Status),
			Reason: c.Reason,
		}
	}
	return described
}
