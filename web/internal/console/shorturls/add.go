package shorturls

import (
	"fmt"
	"net/http"
	"net/url"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
	"github.com/waymark/waymark/web/internal/shorturls"
)

// Add previews and saves a new short URL.
func (h *Handlers) Add(r *console.Request) error {
	addition := shorturls.Addition{From: r.Field("from"), To: r.Field("to"), Status: r.Field("status")}
	plan, fieldErr := addition.Plan(r.Context(), r.State.Snapshot, r.Resolver, h.Policy.Rights(r.User.Name))
	if fieldErr != nil {
		return h.showNotAdded(r, fieldErr)
	}
	added := plan.Steps[0].URL
	return h.Preview.Serve(r, preview.Proposal{
		Title:   plan.Summary,
		Change:  policy.Change{Message: fmt.Sprintf("Add %.200s", added), Base: &r.State.Revision, Ops: plan.Ops},
		Intro:   describePlan(plan).Intro(),
		Example: added,
		Back:    r.Frame.Href(listPath, "from", addition.From, "to", addition.To, "status", addition.Status),
		Done:    r.Frame.Href(listPath, "q", added),
		Flash:   fmt.Sprintf("%.200s is saved.", added),
	})
}

// readAddForm fills the form from the address, so that other pages can link to it filled in.
func readAddForm(r *console.Request) views.ShortAddForm {
	form := views.ShortAddForm{From: r.Input("from"), To: r.Input("to"), Status: r.Input("status")}
	if r.Frame.Admin && !r.Form.Has("status") {
		form.Status.Value = "301"
	}
	return form
}

// showNotAdded shows the list again, with an error beside a field of its form.
// If several pages fit the target, it offers them to choose from.
func (h *Handlers) showNotAdded(r *console.Request, fieldErr *shorturls.FieldError) error {
	r.Frame.Here = url.URL{Path: listPath, RawQuery: r.URL.RawQuery}
	page, err := h.listPage(r)
	if err != nil {
		return err
	}
	fields := map[string]*views.Field{"from": &page.Add.From, "to": &page.Add.To, "status": &page.Add.Status}
	fields[fieldErr.Field].Error = fieldErr.Message
	for _, path := range fieldErr.Pages {
		page.Add.Pages = append(page.Add.Pages, views.Option{Value: path, Label: console.PageLabel(r.Node(path))})
	}
	return r.RenderStatus(http.StatusUnprocessableEntity, page)
}
