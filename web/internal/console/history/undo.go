package history

import (
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
)

// Undo reverts a revision at once. If that collides with later work or needs a
// confirmation, it sends the browser on to [Handlers.Revert] instead.
func (h *Handlers) Undo(r *console.Request) error {
	revision, err := h.askedRevision(r)
	if err != nil {
		return err
	}
	previewHref := r.Frame.Href("/history/revert", "n", r.Field("n"))
	plan, err := h.Policy.PlanRevert(r.Context(), r.User.Name, revision.Number)
	if err != nil {
		return showNotUndone(r, revision.Number, err)
	}
	change, err := plan.Change(false)
	if err != nil { // There are collisions, which the preview lists.
		return r.Redirect(previewHref, "")
	}
	saved, err := h.Preview.ForRevert().Save(r, change)
	switch {
	case r.Unconfirmed:
		return r.Redirect(previewHref, "")
	case err != nil:
		return showNotUndone(r, revision.Number, err)
	}

	back := r.Field("back")
	if !console.IsLocalHref(back) || removesNodes(saved) { // That page may have shown one of them.
		back = r.Frame.Href("/history")
	}
	return preview.RedirectSaved(r, saved, back, revertedFlash(revision.Number))
}

// showNotUndone says why a revision cannot be undone. It returns an internal error instead.
func showNotUndone(r *console.Request, revision uint64, err error) error {
	message, ok := console.UserMessage(err)
	if !ok {
		return err
	}
	page := views.ErrorPage{Title: fmt.Sprintf("Revision %d cannot be undone", revision), Message: message}
	return r.RenderStatus(console.StatusOf(err), page)
}

func removesNodes(saved policy.Outcome) bool {
	for d := range resolver.Diff(saved.Before.Tree(), saved.After.Tree()) {
		if d.After == nil {
			return true
		}
	}
	return false
}
