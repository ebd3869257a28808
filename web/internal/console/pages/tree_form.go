package pages

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/moves"
)

// readTreeForm reads what the forms that create, move and delete a page share:
// the page, the revision that was shown, and the reason.
func readTreeForm(r *console.Request) (views.PageShape, error) {
	path := askedPath(r)
	node, err := existingPage(r, path)
	if err != nil {
		return views.PageShape{}, err
	}
	base, err := r.BaseOrCurrent()
	if err != nil {
		return views.PageShape{}, err
	}
	setHere(r, r.URL.Path, path)
	return views.PageShape{Page: storedItem(path, node, r.Resolver.ConfigRoots()), Base: base, Why: r.Field("why")}, nil
}

// checkRemovable refuses to move or delete a page that has rules or settings below it.
func checkRemovable(r *console.Request, path string) error {
	holdsConfig := slices.ContainsFunc(r.Resolver.ConfigRoots(), func(root string) bool {
		return resolver.Within(root, path) && r.Node(root) != nil
	})
	if path == "/" || holdsConfig {
		return store.Errorf(store.Invalid,
			"the path %s holds rules or settings, so it cannot be moved or deleted as a page", path)
	}
	return nil
}

// saveTreeForm saves a form's operations with no preview. If they are refused,
// it also writes the error into the form, and readies that to be sent again.
func (h *Handlers) saveTreeForm(r *console.Request, form *views.PageShape, ops []store.Op) (policy.Outcome, error) {
	base := form.Base
	saved, err := h.Preview.Save(r, policy.Change{Message: form.Why, Base: &base, Ops: ops})
	if message, ok := console.UserMessage(err); ok {
		form.Refusal = message
		form.Base = r.State.Revision
	}
	return saved, err
}

// showRefused shows a form again after saveTreeForm has failed. It returns an internal error instead.
func showRefused(r *console.Request, form views.View, err error) error {
	if _, ok := console.UserMessage(err); !ok {
		return err
	}
	return r.RenderStatus(console.StatusOf(err), form)
}

// checkName says why a page cannot be put below parent with this name. moved is
// the page if it exists already, and nil for a new one. A page may keep a name
// that a new one could not be given.
func checkName(r *console.Request, parent, name string, moved *resolver.Node) error {
	path := resolver.Join(parent, name)
	parentNode := r.Node(parent)
	reservedAt := strings.IndexAny(name, `/?#[]|*;%\`)
	aliasOwner := parentNode.AliasOwner(name)
	switch {
	case name == "":
		return errors.New("give the page a name, such as summer-sale")
	case reservedAt >= 0 && name != moved.Name():
		return fmt.Errorf("a name is one part of an address, so it cannot hold %q", name[reservedAt:reservedAt+1])
	case strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("a name cannot hold invisible characters")
	case name == resolver.ContentNode:
		return fmt.Errorf("the name %s is kept for a page's own content", name)
	case parentNode.Child(name) != nil:
		return fmt.Errorf("there is a page at %s already: choose another name", path)
	case aliasOwner != nil && aliasOwner != moved:
		return fmt.Errorf("the page “%s” has this name as an alias, and would lose its address: choose another name",
			console.PageLabel(aliasOwner))
	}
	if err := resolver.CheckPath(path); err != nil {
		return err
	}
	return checkNotConfig(r, path)
}

// describePlan says which redirects come and go when a page arrives at a path.
// from is empty for a new page.
func describePlan(plan moves.Plan, from, to string) views.PageArrival {
	return views.PageArrival{
		From:     from,
		To:       to,
		Kept:     plan.Redirected,
		Lost:     plan.NotRedirected,
		Freed:    plan.RedirectsDeleted,
		Followed: plan.Retargeted,
	}
}

func setTitle(path, title string) store.Op {
	return store.Set{Path: path, Props: resolver.Props{}.With(resolver.PropTitle, resolver.Text(title))}
}
