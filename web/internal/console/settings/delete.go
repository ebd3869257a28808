package settings

import (
	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
	"github.com/waymark/waymark/web/internal/envform"
)

// Delete previews and saves the deletion of the chosen environment. Its checks
// go with it, since they could only fail.
func (h *Handlers) Delete(r *console.Request) error {
	name := r.Frame.Env
	if name == resolver.DefaultEnvironment {
		return store.Errorf(store.Invalid, "the default environment cannot be deleted: edit its settings instead")
	}
	ops := []store.Op{store.Delete{Path: envform.Path(name)}}
	checkCount := 0
	for path, saved := range check.Saved(r.Resolver.Tree()) {
		// Names are not compared, since an environment's run modes can come in any order.
		if env, err := r.State.Snapshot.Resolver(saved.Environment); err == nil && env == r.Resolver {
			ops = append(ops, store.Delete{Path: path})
			checkCount++
		}
	}
	title := "Delete the environment " + name
	return h.Preview.Serve(r, preview.Proposal{
		Title:   title,
		Change:  policy.Change{Message: title, Ops: ops},
		Intro:   views.EnvironmentDeletion(name, r.Resolver.Settings().MapLocation, checkCount),
		Deletes: true,
		Back:    r.Frame.Href("/settings"),
		Done:    "/settings",
		Flash:   "The environment " + name + " is deleted.",
	})
}
