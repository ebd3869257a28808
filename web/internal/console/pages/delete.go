package pages

import (
	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/hosts"
	"github.com/waymark/waymark/web/internal/console/preview"
)

// Delete previews and saves the deletion of a page and those below it.
func (h *Handlers) Delete(r *console.Request) error {
	form, err := readTreeForm(r)
	if err != nil {
		return err
	}
	path := form.Page.Path
	if err := checkRemovable(r, path); err != nil {
		return err
	}
	deletion := views.PageDelete{Page: form.Page, Pointers: hosts.PointersAt(r, path)}
	countDeleted(&deletion, r.Node(path), true)
	parent, _ := resolver.Split(path)
	return h.Preview.Serve(r, preview.Proposal{
		Title:   "Delete “" + form.Page.Label + "”",
		Change:  policy.Change{Ops: []store.Op{store.Delete{Path: path}}},
		Intro:   deletion.Intro(r.Frame),
		Deletes: true,
		Back:    r.PageHref(path),
		Done:    r.PageHref(parent),
		Flash:   "The page was deleted.",
	})
}

// countDeleted adds the pages, aliases and vanity paths of a subtree to the
// deletion's counts. A jcr:content and the nodes below it are no pages.
func countDeleted(deletion *views.PageDelete, node *resolver.Node, isPage bool) {
	if isPage {
		deletion.Pages++
	}
	deletion.Aliases += len(node.Props().Texts(resolver.PropAlias))
	deletion.Vanities += len(node.Props().Texts(resolver.PropVanityPath))
	for child := range node.Children() {
		countDeleted(deletion, child, isPage && child.Name() != resolver.ContentNode)
	}
}
