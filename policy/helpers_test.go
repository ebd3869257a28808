package policy

import (
	"errors"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

const (
	alias    = resolver.PropAlias
	vanity   = resolver.PropVanityPath
	redirect = resolver.PropRedirect
	internal = resolver.PropInternalRedirect
	match    = resolver.PropMatch

	password   = "correct horse"
	defaultEnv = resolver.EnvironmentsPath + "/default"
	stageEnv   = resolver.EnvironmentsPath + "/stage"
	hostA      = "/etc/map/https/a.example"
	hostB      = "/etc/map/https/b.example"
	mine       = "/content/a/mine"
)

// set writes one property, or with no values just makes the node.
func set(path, prop string, values ...string) store.Set {
	op := store.Set{Path: path}
	if len(values) > 0 {
		op.Props = op.Props.With(prop, resolver.Texts(values...))
	}
	return op
}

func put(path, prop string, value resolver.Value) store.Set {
	return store.Set{Path: path, Props: resolver.Props{}.With(prop, value)}
}

func page(path string) store.Set { return store.Set{Path: path} }

func unset(path, prop string) store.Set { return store.Set{Path: path, Remove: []string{prop}} }

func ops(list ...store.Op) []store.Op { return list }

// twoSites has the hosts a.example and b.example. The author's pages are mine
// and those below it.
func twoSites() []store.Op {
	return ops(
		page(mine+"/jcr:content/text"), page(mine+"/child"), page(mine+"/second"),
		page("/content/a/mine2"), page("/content/a/theirs/jcr:content"), page("/content/b/about/team"),
		set(hostA, internal, "/content/a"), set(hostB, internal, "/content/b"),
	)
}

type fixture struct {
	*Policy
	t testing.TB
}

// open returns a policy over a real store that holds twoSites and the given
// users, and checks the store when the test ends.
func open(t testing.TB, users ...store.User) fixture {
	t.Helper()
	s, err := store.Open(t.TempDir(), store.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, errors.Join(s.Verify(), s.Close())) })
	f := fixture{New(s), t}
	f.load(twoSites()...)
	for _, user := range users {
		if user.Disabled { // Such a user cannot be invited.
			must(t, s.AddUser(user, password))
			continue
		}
		// An invited user has the same rights, and spares the test a slow password hash.
		_, err := s.InviteUser(user)
		must(t, err)
	}
	return f
}

func theAuthor() store.User {
	return store.User{Name: "author", Role: store.Author, Grants: []string{mine}}
}

func theAdmin() store.User { return store.User{Name: "boss", Role: store.Admin} }

func (f fixture) load(list ...store.Op) {
	f.t.Helper()
	_, err := f.Operate(f.t.Context(), Change{Ops: list, Force: true})
	must(f.t, err)
}

// reset puts back twoSites, with further operations on top.
func (f fixture) reset(extra ...store.Op) {
	f.t.Helper()
	var list []store.Op
	for top := range f.store.State().Snapshot.Tree().Root().Children() {
		list = append(list, store.Delete{Path: "/" + top.Name()})
	}
	f.load(append(append(list, twoSites()...), extra...)...)
}

// expect applies a change, and checks that it is saved if want is "", and else
// refused with no trace. It returns the error.
func (f fixture) expect(t *testing.T, want store.ErrorKind, user string, change Change) store.Error {
	t.Helper()
	before := f.store.State()
	_, err := f.Apply(t.Context(), user, change)
	if got := store.KindOf(err); got != want {
		t.Fatalf("got %q (%v), want %q", got, err, want)
	}
	if changed := f.store.State() != before; changed != (want == "") {
		t.Fatalf("the store changed: %t", changed)
	}
	if refused, ok := errors.AsType[*store.Error](err); ok {
		return *refused
	}
	return store.Error{}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mentions(t *testing.T, message string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(message, part) {
			t.Errorf("%q does not mention %q", message, part)
		}
	}
}
