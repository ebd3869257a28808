package policy

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func TestWhoMayDoWhat(t *testing.T) {
	const odd = "/content/a/x(1),y"
	f := open(t, theAuthor(), theAdmin(),
		store.User{Name: "admin", Role: store.Viewer},
		store.User{Name: "viewer", Role: store.Viewer, Grants: []string{mine}},
		store.User{Name: "gone", Role: store.Admin, Grants: []string{mine}, Disabled: true},
		store.User{Name: "editors", Role: store.Author},
		store.User{Name: "wide", Role: store.Author, Grants: []string{"/"}},
	)
	must(t, f.store.AddGroup(store.Group{Name: "editors", Grants: []string{odd}}))
	must(t, f.store.AddUser(store.User{Name: "member", Role: store.Author, Groups: []string{"editors"}}, password))
	named := func(path string) []store.Op { return ops(set(path, alias, "new")) }
	const allowed = ""
	tests := []struct {
		name, user string
		ops        []store.Op
		want       store.ErrorKind
	}{
		{"own page", "author", named(mine), allowed},
		{"own page's content", "author", named(mine + "/jcr:content"), allowed},
		{"page below", "author", named(mine + "/child"), allowed},
		{"redirecting vanity path", "author", ops(set(mine, vanity, "/v"), put(mine, redirect, resolver.Bool(true)), put(mine, resolver.PropRedirectStatus, resolver.Long(301))), allowed},
		{"grant through a group", "member", named(odd), allowed},
		{"grant of everything", "wide", named("/content/b"), allowed},
		{"admin on a rule", "boss", ops(set(hostA, internal, "/content/b")), allowed},
		{"admin on the tree", "boss", ops(store.Delete{Path: mine}), allowed},

		{"another's page", "author", named("/content/a/theirs"), store.Forbidden},
		{"longer name", "author", named(mine + "2"), store.Forbidden},
		{"parent", "author", named("/content/a"), store.Forbidden},
		{"one bad among good", "author", append(named(mine), named("/content/b")...), store.Forbidden},
		{"dot dot", "author", named(mine + "/../theirs"), store.Invalid},
		{"doubled slash", "author", named(mine + "//child"), store.Invalid},
		{"no path", "author", named(""), store.Invalid},
		{"mangled name", "author", named(mine + "/_jcr_content"), store.Forbidden},
		{"new page", "author", named(mine + "/new"), store.Forbidden},
		{"new content node", "author", named(mine + "/child/jcr:content"), store.Forbidden},
		{"component", "author", named(mine + "/jcr:content/text"), store.Forbidden},
		{"vanity order", "author", ops(put(mine, resolver.PropVanityOrder, resolver.Long(9))), store.Forbidden},
		{"removing a title", "author", ops(unset(mine, resolver.PropTitle)), store.Forbidden},
		{"redirect target", "author", ops(put(mine, redirect, resolver.Text("https://b.example"))), store.Invalid},
		{"redirect list", "author", ops(set(mine, redirect, "true", "/x")), store.Invalid},
		{"delete", "author", ops(store.Delete{Path: mine + "/child"}), store.Forbidden},
		{"move", "author", ops(store.Move{Path: mine + "/child", To: mine + "/c"}), store.Forbidden},
		{"order", "author", ops(store.Order{Path: mine, Names: []string{"second", "child"}}), store.Forbidden},
		{"graft", "author", ops(store.Graft{Path: mine, Node: new(resolver.Node), Replace: true}), store.Forbidden},
		{"granted rule", "wide", ops(put(hostA, redirect, resolver.Bool(true))), store.Forbidden},
		{"granted map root", "wide", named("/etc/map"), store.Forbidden},
		{"granted map of another environment", "wide", named("/content/maps/http"), store.Forbidden},
		{"granted map that no environment uses", "wide", named("/etc/map.publish"), store.Forbidden},
		{"granted old version", "wide", named("/jcr:system/old"), store.Forbidden},
		{"granted settings", "wide", named(stageEnv), store.Forbidden},
		{"user named as a role", "admin", named(mine), store.Forbidden},
		{"user named as a group", "editors", named(odd), store.Forbidden},
		{"viewer with a grant", "viewer", named(mine), store.Forbidden},
		{"disabled admin", "gone", named(mine), store.Forbidden},
		{"unknown user", "role:admin", named(mine), store.Forbidden},
		{"the operator's name", store.Operator, named(mine), store.Forbidden},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f.reset(page(odd), page("/etc/map.publish"), page("/jcr:system/old"), page("/content/maps/http"), set(stageEnv, "resource.resolver.map.location", "/content/maps/"))
			f.expect(t, test.want, test.user, Change{Ops: test.ops})
		})
	}
	f.expect(t, store.Forbidden, "author", Change{Ops: named(mine), Force: true})
}

func TestRightsFollowThePeople(t *testing.T) {
	f := open(t, theAuthor())
	must(t, f.store.AddGroup(store.Group{Name: "team", Grants: []string{"/content/b", mine}}))
	user := theAuthor()
	user.Groups = []string{"team"}
	must(t, f.store.EditUser(user.Name, func(u *store.User) { *u = user }))
	rights := f.Rights("author")
	if got := rights.Grants(); !slices.Equal(got, []string{mine, "/content/b"}) || rights.Admin() || !rights.MayEditPage("/content/b/about") {
		t.Errorf("rights are %+v", rights)
	}

	change := Change{Ops: ops(set("/content/b/about", alias, "new")), DryRun: true}
	_, err := f.Apply(t.Context(), "author", change)
	must(t, err)
	must(t, f.store.EditGroup("team", func(g *store.Group) { g.Grants = nil }))
	change.DryRun = false
	f.expect(t, store.Forbidden, "author", change)
}

func TestDifferenceIsJudgedApartFromTheOperations(t *testing.T) {
	f := open(t, theAuthor())
	before := f.store.State().Snapshot
	harmless := Change{Ops: ops(page(mine))}
	for name, op := range map[string]store.Op{
		"other page":     set("/content/b", alias, "x"),
		"other property": set(mine, resolver.PropTitle, "x"),
		"new node":       page(mine + "/new"),
		"deletion":       store.Delete{Path: mine + "/child"},
		"order":          store.Order{Path: mine, Names: []string{"second", "child"}},
	} {
		tree, err := store.Apply(before.Tree(), ops(op))
		must(t, err)
		if err := checkRightsAndValues(t.Context(), f.Rights("author"), harmless, before, before.Next(tree)); store.KindOf(err) != store.Forbidden {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestOnlyOneSetUpWins(t *testing.T) {
	f := open(t, theAuthor())
	var wins atomic.Int32
	var group sync.WaitGroup
	for _, name := range []string{"first", "second", "third"} {
		group.Go(func() {
			if f.SetUp(name, password) == nil && f.Rights(name).Admin() {
				wins.Add(1)
			}
		})
	}
	group.Wait()
	if wins.Load() != 1 || len(f.store.People().Users()) != 2 {
		t.Errorf("%d set-ups won, leaving %v", wins.Load(), f.store.People().Users())
	}
}

func TestOnlyAdminsAddUsers(t *testing.T) {
	f := open(t, theAuthor(), theAdmin())
	user := store.User{Name: "new", Role: store.Admin}
	if err := f.Administer("author").AddUser(user, password); store.KindOf(err) != store.Forbidden || f.Rights("new").Admin() {
		t.Errorf("an author adding a user got %v", err)
	}
	must(t, f.Administer("boss").AddUser(user, password))
	if !f.Rights("new").Admin() {
		t.Error("the new admin has no rights")
	}
}

// Rights keep what Casbin said of a user's grants, so as not to ask it about each page.
func TestRightsAgreeWithCasbinOnEveryPath(t *testing.T) {
	// Casbin joins a row's fields with commas, and its own matchers read the rest as patterns.
	paths := []string{"/", "/a", "/a/b", "/ab", "/a,edit", "/a,edit,role:author", "/a/*", "/a/:id", "/a/(b", "/a/{b}", `/a "b"`, "/a#b"}
	f := open(t, store.User{Name: "own", Role: store.Author}, store.User{Name: "member", Role: store.Author})
	must(t, f.store.AddGroup(store.Group{Name: "own"}))
	for i, grant := range paths {
		other := paths[(i+5)%len(paths)]
		role := []store.Role{store.Author, store.Author, store.Viewer}[i%3]
		must(t, f.store.EditUser("own", func(u *store.User) { u.Grants = []string{grant} }))
		must(t, f.store.EditUser("member", func(u *store.User) { u.Role, u.Groups = role, []string{"own"} }))
		must(t, f.store.EditGroup("own", func(g *store.Group) { g.Grants = []string{other} }))
		enforcer, err := f.currentEnforcerCache().enforcer()
		must(t, err)
		for _, path := range paths {
			for user, want := range map[string]bool{"own": resolver.Within(path, grant), "member": role == store.Author && resolver.Within(path, other)} {
				enforced, err := enforcer.Enforce(userSubject(user), path, actEdit)
				if got := f.Rights(user).MayEditPage(path); got != want || enforced != want || err != nil {
					t.Errorf("with %q and the group's %q, %s may edit %q: %t, says Casbin: %t (%v)", grant, other, user, path, got, enforced, err)
				}
			}
		}
	}
}
