package hosts

import (
	"fmt"
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
)

// OrderRule swaps a rule with the sibling that it is to stand before or after.
// A press in the list saves at once, unless that would change a URL or a link.
func (h *Handlers) OrderRule(r *console.Request) error {
	path, err := askedRule(r, "path")
	if err != nil {
		return err
	}
	before := r.Form.Get("before")
	after := r.Form.Get("after")
	parent, name := resolver.Split(path)
	order := store.Order{Path: parent, Names: []string{name, before}}
	direction := "up"
	if after != "" {
		order.Names = []string{after, name}
		direction = "down"
	}
	what := fmt.Sprintf("%.200s %s", ruleRow(r.Resolver, path).Requests, direction)
	change := policy.Change{Message: "Move " + what, Ops: []store.Op{order}}

	// The list posts the rule in its form, and the preview page has it in its address.
	pressedInList := r.Method == http.MethodPost && !r.URL.Query().Has("path")
	if pressedInList {
		run, err := h.Preview.DryRun(r, change)
		if err != nil {
			return err
		}
		if !h.Preview.Impact(r, run, "", "").Harmless() {
			return r.Redirect(r.Frame.Href("/hosts/order", "path", path, "before", before, "after", after), "")
		}
	}

	list := r.Frame.Href("/hosts")
	if r.Frame.Here.Path == "/hosts" {
		list = r.Frame.Here.RequestURI() // It keeps the list's search and page.
	}
	return h.Preview.Serve(r, preview.Proposal{
		Title:  "Move " + what,
		Change: change,
		Back:   list,
		Done:   list,
		Flash:  "Moved " + what + ". Order decides only between equal patterns, such as two hosts' links to one tree.",
	})
}
