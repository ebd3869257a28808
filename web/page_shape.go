package web

import (
	"cmp"
	"errors"
	"fmt"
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
