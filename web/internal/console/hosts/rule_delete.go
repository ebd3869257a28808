package hosts

import (
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// maxListedDeletions is how many of the rules below a deleted one are listed.
const maxListedDeletions = 10

// DeleteRule previews and saves the deletion of a rule and those below it. The
// rule that redirects http to it goes too, unless the user keeps it.
func (h *Handlers) DeleteRule(r *console.Request) error {
	path, err := askedRule(r, "path")
	if err != nil {
		return err
	}
	env := r.Resolver
	deletion := views.RuleDeletion{
		Rule:     ruleRow(env, path),
		KeepHTTP: r.Field("http") == "keep",
		Pointers: PointersAt(r, path),
	}
	below := ruleform.Rules(env, path, ruleform.Search{})
	deletion.Below, deletion.Total = listedRows(env, below, 0, maxListedDeletions)

	ops := []store.Op{store.Delete{Path: path}}
	if httpRedirect := ruleform.HTTPRedirect(env, path); httpRedirect != "" {
		deletion.HTTP = ruleRow(env, httpRedirect)
		if !deletion.KeepHTTP {
			ops = append(ops, store.Delete{Path: httpRedirect})
		}
	}

	done := listHref(r, env, path)
	if isHost := ruleform.HostOf(env, path) == path; isHost {
		done = r.Frame.Href("/hosts")
	}
	return h.Preview.Serve(r, preview.Proposal{
		Title:   "Delete a rule",
		Change:  policy.Change{Ops: ops},
		Intro:   deletion.Intro(r.Frame),
		Deletes: true,
		Back:    r.RuleHref(path),
		Done:    done,
		Flash:   fmt.Sprintf("The rule for %.200s is deleted.", deletion.Rule.Requests),
	})
}
