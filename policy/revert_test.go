package policy

import (
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func (f fixture) revert(user string, number uint64, overwrite bool) error {
	plan, err := f.PlanRevert(f.t.Context(), user, number)
	if err != nil {
		return err
	}
	change, err := plan.Change(overwrite)
	if err == nil {
		_, err = f.Apply(f.t.Context(), user, change)
	}
	return err
}

func TestWhatAnAuthorMayRevert(t *testing.T) {
	const child, theirs = mine + "/child", "/content/a/theirs"
	for name, c := range map[string]struct {
		earlier, undone, later []store.Op
		want                   store.ErrorKind
	}{
		"an alias":                {undone: ops(set(child, alias, "kid"))},
		"a removed vanity path":   {earlier: ops(set(child, vanity, "https://a.example:443/kid")), undone: ops(unset(child, vanity))},
		"beside an admin's title": {undone: ops(set(child, alias, "kid")), later: ops(set(child, resolver.PropTitle, "Kid"))},
		"a title":                 {undone: ops(set(child, resolver.PropTitle, "Kid")), want: store.Forbidden},
		"partly another's page":   {undone: ops(set(child, alias, "kid"), set(theirs, alias, "x")), want: store.Forbidden},
		"a rule":                  {undone: ops(set(hostB, internal, "/content/b/about")), want: store.Forbidden},
		"a new page":              {undone: ops(page(mine + "/new")), want: store.Forbidden},
		"a deletion":              {undone: ops(store.Delete{Path: child}), want: store.Forbidden},
		"an order":                {undone: ops(store.Order{Path: mine, Names: []string{"second", "child"}}), want: store.Forbidden},
		"over later work":         {undone: ops(set(child, alias, "kid")), later: ops(set(child, alias, "tot")), want: store.Conflict},
		"an alias that is now another's": {
			earlier: ops(set(mine, alias, "ours")), undone: ops(unset(mine, alias)), later: ops(set(theirs, alias, "ours")), want: store.Forbidden,
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := open(t, theAuthor())
			f.load(c.earlier...)
			f.load(c.undone...)
			number := f.store.State().Revision
			f.load(c.later...)
			before := f.store.State()
			if err := f.revert("author", number, true); store.KindOf(err) != c.want {
				t.Fatalf("got %v, want %q", err, c.want)
			}
			if changed := f.store.State() != before; changed != (c.want == "") {
				t.Errorf("the store changed: %t", changed)
			}
		})
	}
}

func TestAnAdminOverwritesLaterWorkOnTheRecord(t *testing.T) {
	f := open(t, theAuthor(), theAdmin())
	f.expect(t, "", "boss", Change{Ops: ops(set(mine, alias, "one"))})
	f.expect(t, "", "author", Change{Ops: ops(set(mine, alias, "two"))})
	err := f.revert("boss", 2, false)
	if store.KindOf(err) != store.Conflict {
		t.Fatalf("got %v, want a conflict", err)
	}
	mentions(t, err.Error(), "in revision 3, author changed sling:alias of "+mine)
	must(t, f.revert("boss", 2, true))
	revision, err := f.store.Revision(4)
	must(t, err)
	if !revision.Forced || f.store.State().Snapshot.Tree().Node(mine).Props().Has(alias) {
		t.Errorf("the alias is still there, or the revision is wrong: %+v", revision)
	}
}
