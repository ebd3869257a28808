package policy

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

const onlyAdminsShape = "only an admin can create, move, reorder, delete or import nodes"

// authorise judges what a change asks for.
func (r Rights) authorise(change Change, tree *resolver.Tree) error {
	switch {
	case r.err != nil || r.admin:
		return r.err
	case !r.active:
		return store.Errorf(store.Forbidden, "your account is disabled or gone: ask an admin")
	case len(r.grants) == 0:
		return store.Errorf(store.Forbidden, "you can read and try URLs, but not change anything: ask an admin to make you an author of some pages")
	case change.Force:
		return store.Errorf(store.Forbidden, "only an admin can force a change")
	}
	for _, op := range change.Ops {
		set, ok := op.(store.Set)
		if !ok {
			return store.Errorf(store.Forbidden, onlyAdminsShape)
		}
		if err := r.authoriseSet(set, tree); err != nil {
			return err
		}
	}
	return nil
}

func (r Rights) authoriseSet(set store.Set, tree *resolver.Tree) error {
	if err := r.authoriseNode(set.Path); err != nil {
		return err
	}
	if tree.Node(set.Path) == nil {
		if page := guard.PageOf(set.Path); tree.Node(page) != nil {
			return errorAt(store.Forbidden, set.Path, "", "this page has no %s, and only an admin can create it: set the property on the page itself, %s",
				resolver.ContentNode, page)
		}
		return errorAt(store.Forbidden, set.Path, "", "there is nothing at %s, and only an admin can create it", set.Path)
	}
	names := slices.Clone(set.Remove)
	for name := range set.Props.All() {
		names = append(names, name)
	}
	for _, name := range names {
		if !slices.Contains(authorProps(), name) {
			return errorAt(store.Forbidden, set.Path, name,
				"only an admin can change %s; authors set aliases, vanity paths and how these redirect", name)
		}
	}
	return nil
}

func (r Rights) authoriseNode(path string) error {
	switch err := resolver.CheckPath(path); {
	case err != nil:
		return errorAt(store.Invalid, path, "", "%v", err)
	case r.isReserved(path):
		return errorAt(store.Forbidden, path, "", "only an admin can change hosts, rules and settings, and %s is among them", path)
	case !r.owns(path):
		return errorAt(store.Forbidden, path, "", "%s is not one of your pages, which are under %s: ask an admin for access",
			path, strings.Join(r.grants, ", "))
	case !r.MayEditPage(path):
		return errorAt(store.Forbidden, path, "", "%s is only a part of a page: change the page itself", path)
	}
	return nil
}

// authoriseDifference judges what an author's change did to one node, so that
// no operation can do more than it seemed to ask for.
func (r Rights) authoriseDifference(d resolver.Difference) error {
	if d.Before == nil || d.After == nil || d.Before.Rank() != d.After.Rank() {
		return errorAt(store.Forbidden, d.Path, "", onlyAdminsShape)
	}
	if err := r.authoriseNode(d.Path); err != nil {
		return err
	}
	before, after := d.Before.Props(), d.After.Props()
	for _, name := range authorProps() {
		before, after = before.Without(name), after.Without(name)
	}
	if before != after {
		return errorAt(store.Forbidden, d.Path, "", "only an admin can change more of %s than its addresses", d.Path)
	}
	if !slices.Equal(d.Before.Props().Texts(resolver.PropRedirect), d.After.Props().Texts(resolver.PropRedirect)) {
		return checkRedirectFlag(d.Path, d.After.Props())
	}
	return nil
}

func authorProps() []string {
	return []string{resolver.PropAlias, resolver.PropVanityPath, resolver.PropRedirect, resolver.PropRedirectStatus}
}
