package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// shapeForm reads what the forms that create, move and delete a page share.
func (v *visit) shapeForm() (views.PageShape, error) {
	path, node, err := v.existingPage()
	if err != nil {
		return views.PageShape{}, err
	}
	base, err := v.base()
	if err != nil {
		return views.PageShape{}, err
	}
	v.standAt(v.r.URL.Path, path)
	return views.PageShape{
		Page: pageItem(path, node, v.reservedTrees()),
		Base: *cmp.Or(base, &v.state.Revision),
		Why:  v.field("why"),
	}, nil
}

// removableForm is shapeForm for a page that is to leave its place.
func (v *visit) removableForm() (views.PageShape, error) {
	shape, err := v.shapeForm()
	if err != nil {
		return shape, err
	}
	for _, root := range v.reservedTrees() {
		if path := shape.Page.Path; path == "/" || resolver.Within(root, path) && v.resolver.Tree().Node(root) != nil {
			return shape, store.Errorf(store.Invalid, "The path %s holds rules or settings, so it cannot be moved or deleted as a page.", path)
		}
	}
	return shape, nil
}

// reshape applies a form's operations. After a refusal, which it returns and
// writes into the form, sending the form again goes by the tree as it is now.
func (s *Server) reshape(v *visit, shape *views.PageShape, ops ...store.Op) error {
	base := shape.Base
	_, err := s.apply(v, policy.Change{Message: shape.Why, Base: &base, Ops: ops})
	if refusal, ok := refused(err); ok {
		shape.Refusal, shape.Base = refusalText(refusal), v.state.Revision
	}
	return err
}

// showRefused draws a form again after a refusal. Other errors pass through.
func (v *visit) showRefused(err error, view views.View) error {
	if _, ok := refused(err); !ok {
		return err
	}
	return v.renderStatus(statusOf(err), view)
}

// checkPlace says why a page cannot be put under parent with this name. Moved
// is the page, if it exists already: the name that it has is good enough.
func (v *visit) checkPlace(parent, name string, moved *resolver.Node) error {
	path, siblings := resolver.Join(parent, name), v.resolver.Tree().Node(parent)
	switch odd, owner := strings.IndexAny(name, `/?#[]|*;%\`), siblings.AliasOwner(name); {
	case name == "":
		return errors.New("give the page a name, such as summer-sale")
	case odd >= 0 && name != moved.Name():
		return fmt.Errorf("a name is one part of an address, so it cannot hold %q", name[odd:odd+1])
	case strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("a name cannot hold invisible characters")
	case name == resolver.ContentNode:
		return fmt.Errorf("the name %s is kept for a page's own content", name)
	case siblings.Child(name) != nil:
		return fmt.Errorf("there is a page at %s already: choose another name", path)
	case owner != nil && owner != moved:
		return fmt.Errorf("the page “%s” has this name as an alias, and would lose its address: choose another name", pageLabel(owner))
	}
	return cmp.Or(resolver.CheckPath(path), v.checkPageGround(path))
}

// nameFromTitle turns "Summer sale!" into "summer-sale".
func nameFromTitle(title string) string {
	words := strings.FieldsFunc(strings.ToLower(title), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) })
	return strings.Join(words, "-")
}

func showNewPage(v *visit) error {
	shape, err := v.shapeForm()
	if err != nil {
		return err
	}
	return v.render(views.PageCreate{PageShape: shape})
}

func (s *Server) createPage(v *visit) error {
	shape, err := v.shapeForm()
	if err != nil {
		return err
	}
	form := views.PageCreate{PageShape: shape, Title: v.field("title"), Name: views.Field{Value: v.field("name")}}
	name := cmp.Or(form.Name.Value, nameFromTitle(form.Title))
	if err := v.checkPlace(shape.Page.Path, name, nil); err != nil {
		form.Name.Error = faultText(err)
		return v.renderStatus(http.StatusUnprocessableEntity, form)
	}
	path := resolver.Join(shape.Page.Path, name)
	if err := s.reshape(v, &form.PageShape, newPageOps(path, cmp.Or(form.Title, name))...); err != nil {
		return v.showRefused(err, form)
	}
	return v.redirect(v.frame.Href("/pages", "path", path), "The page was created.")
}

func newPageOps(path, title string) []store.Op {
	return []store.Op{
		store.Set{Path: path},
		store.Set{Path: resolver.Join(path, resolver.ContentNode), Props: resolver.Props{}.With(resolver.PropTitle, resolver.Text(title))},
	}
}

func showMovePage(v *visit) error {
	shape, err := v.removableForm()
	if err != nil {
		return err
	}
	parent, name := resolver.Split(shape.Page.Path)
	title := v.resolver.Tree().Node(shape.Page.Path).Title()
	return v.render(views.PageMove{PageShape: shape, Title: title, Parent: views.Field{Value: parent}, Name: views.Field{Value: name}})
}

func (s *Server) movePage(v *visit) error {
	shape, err := v.removableForm()
	if err != nil {
		return err
	}
	form := views.PageMove{
		PageShape: shape, Title: v.field("title"),
		Parent: views.Field{Value: v.field("parent")}, Name: views.Field{Value: v.field("name")},
	}
	from, parent := shape.Page.Path, cmp.Or(strings.TrimRight(form.Parent.Value, "/"), form.Parent.Value)
	to := resolver.Join(parent, form.Name.Value)
	ops, done := retitleOps(v.resolver.Tree().Node(from), from, form.Title), "The title was changed."
	switch {
	case to == from && len(ops) == 0:
		return v.redirect(v.frame.Href("/pages", "path", from), "The page is there already, so nothing was changed.")
	case to == from:
	case v.resolver.Tree().Node(parent) == nil:
		form.Parent.Error = "There is no page at this path. Give the path of an existing page, such as " + contentRoot + "."
	case resolver.Within(parent, from):
		form.Parent.Error = "A page cannot be moved below itself."
	default:
		form.Name.Error = faultText(v.checkPlace(parent, form.Name.Value, v.resolver.Tree().Node(from)))
		ops, done = append(ops, store.Move{Path: from, To: to}), "The page was moved."
	}
	if form.Parent.Error != "" || form.Name.Error != "" {
		return v.renderStatus(http.StatusUnprocessableEntity, form)
	}
	if err := s.reshape(v, &form.PageShape, ops...); err != nil {
		return v.showRefused(err, form)
	}
	return v.redirect(v.frame.Href("/pages", "path", to), done)
}

// retitleOps writes a title that differs from the page's, on its jcr:content if it has one.
func retitleOps(page *resolver.Node, path, title string) []store.Op {
	if title == strings.TrimSpace(page.Title()) {
		return nil
	}
	if page.Child(resolver.ContentNode) != nil {
		path = resolver.Join(path, resolver.ContentNode)
	}
	return []store.Op{store.Set{Path: path, Props: resolver.Props{}.With(resolver.PropTitle, resolver.Text(title))}}
}

func showDeletePage(v *visit) error {
	shape, err := v.removableForm()
	if err != nil {
		return err
	}
	return v.render(v.deleteForm(shape))
}

// deleteForm counts what goes with a page.
func (v *visit) deleteForm(shape views.PageShape) views.PageDelete {
	form := views.PageDelete{PageShape: shape}
	var count func(node *resolver.Node, isPage bool)
	count = func(node *resolver.Node, isPage bool) {
		if isPage {
			form.Pages++
		}
		form.Aliases += len(node.Props().Texts(resolver.PropAlias))
		form.Vanities += len(node.Props().Texts(resolver.PropVanityPath))
		for child := range node.Children() {
			count(child, isPage && child.Name() != resolver.ContentNode)
		}
	}
	count(v.resolver.Tree().Node(shape.Page.Path), true)
	return form
}

func (s *Server) deletePage(v *visit) error {
	shape, err := v.removableForm()
	if err != nil {
		return err
	}
	if err := s.reshape(v, &shape, store.Delete{Path: shape.Page.Path}); err != nil {
		return v.showRefused(err, v.deleteForm(shape))
	}
	parent, _ := resolver.Split(shape.Page.Path)
	return v.redirect(v.frame.Href("/pages", "path", parent), "The page was deleted.")
}
