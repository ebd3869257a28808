package store

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"go.etcd.io/bbolt"
)

func TestPeopleSurviveReopening(t *testing.T) {
	f := newFixture(t)
	nobody, key := f.People(), f.CookieKey()
	must(t, f.AddGroup(Group{Name: "de", Grants: []string{"/content/de, at"}}))
	must(t, f.AddUser(User{Name: "editor-de", Role: Author, Groups: []string{"de"}, Grants: []string{"/b", "/a", "/b"}}, testPassword))
	admin := f.addUser("admin", Admin)
	equal(t, "earlier people", len(nobody.Users()), 0)
	f.reopen()

	f.People().Users()[1].Grants[0] = "/"
	equal(t, "users", f.People().Users(), []User{admin, {Name: "editor-de", Role: Author, Groups: []string{"de"}, Grants: []string{"/a", "/b"}}})
	equal(t, "groups", f.People().Groups(), []Group{{Name: "de", Grants: []string{"/content/de, at"}}})
	equal(t, "cookie key", f.CookieKey(), key)
	equal(t, "another store's key", bytes.Equal(newFixture(t).CookieKey(), key), false)
}

func TestBadPeopleAreRefused(t *testing.T) {
	f := newFixture(t)
	f.addUser("admin", Admin)
	before, viewer := f.People(), User{Name: "viewer", Role: Viewer}
	for _, name := range []string{"", " admin", "role:admin", "a,b", "-a", "a\n", "аdmin", strings.Repeat("a", 129)} {
		wantError(t, f.AddUser(User{Name: name, Role: Viewer}, testPassword), Invalid, "cannot name a user")
		wantError(t, f.AddGroup(Group{Name: name}), Invalid, "cannot name a group")
	}
	wantError(t, f.AddUser(User{Name: "Admin", Role: Viewer}, testPassword), Conflict, "already a user named admin")
	wantError(t, f.AddUser(User{Name: "x", Role: "root"}, testPassword), Invalid, "not a role")
	wantError(t, f.AddUser(User{Name: "x", Role: Author, Groups: []string{"fr"}}, testPassword), Invalid, `no group named "fr"`)
	wantError(t, f.AddUser(User{Name: "x", Role: Author, Grants: []string{""}}, testPassword), Invalid, "a grant is")
	wantError(t, f.AddGroup(Group{Name: "x", Grants: []string{"/a/.."}}), Invalid, "a grant is")
	wantError(t, f.AddUser(viewer, "1234567"), Invalid, "too short")
	wantError(t, f.AddUser(viewer, strings.Repeat("p", 1025)), Invalid, "too long")
	wantError(t, f.replaceUser(viewer), NotFound, "viewer")
	wantError(t, f.SetPassword("viewer", testPassword), NotFound, "viewer")
	_, err := f.AddToken("admin", strings.Repeat("l", 201), 0)
	wantError(t, err, Invalid, "200 bytes")
	equal(t, "people kept", f.People() == before, true)
}

func TestLastAdminStays(t *testing.T) {
	f := newFixture(t)
	f.addUser("admin", Admin)
	must(t, f.AddUser(User{Name: "deputy", Role: Admin, Disabled: true}, testPassword))
	wantError(t, f.replaceUser(User{Name: "admin", Role: Author}), Conflict, "last admin")
	wantError(t, f.replaceUser(User{Name: "admin", Role: Admin, Disabled: true}), Conflict, "last admin")
	must(t, f.replaceUser(User{Name: "deputy", Role: Admin}))
	must(t, f.replaceUser(User{Name: "admin", Role: Author}))
}

func TestAuthenticate(t *testing.T) {
	f := newFixture(t)
	author := f.addUser("author", Author)
	must(t, f.AddUser(User{Name: "former", Role: Viewer, Disabled: true}, testPassword))
	must(t, f.SetPassword("author", strings.Repeat("p", MaxPasswordLength)))
	must(t, f.replaceUser(author))
	f.reopen()

	user, err := f.Authenticate(t.Context(), "author", strings.Repeat("p", MaxPasswordLength))
	must(t, err)
	equal(t, "user", user, author)
	for name, password := range map[string]string{"author": testPassword, "former": testPassword, "unknown": testPassword, "": ""} {
		_, err := f.Authenticate(t.Context(), name, password)
		wantError(t, err, Unauthenticated, "the name or the password is wrong")
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = f.Authenticate(ctx, "author", testPassword)
	equal(t, "abandoned", errors.Is(err, context.Canceled), true)
}

func (f *fixture) signIn(name string) (session, token string) {
	f.t.Helper()
	session, err := f.StartSession(name)
	must(f.t, err)
	token, err = f.AddToken(name, "test", 2*SessionLifetime)
	must(f.t, err)
	return session, token
}

func (f *fixture) wantLive(session, token string, want [2]bool) {
	f.t.Helper()
	_, sessionErr := f.SessionUser(session)
	_, tokenErr := f.TokenUser(token)
	for i, err := range []error{sessionErr, tokenErr} {
		if want[i] {
			must(f.t, err)
		} else {
			wantError(f.t, err, Unauthenticated, "")
		}
	}
}

func TestWhatEndsSessionsAndTokens(t *testing.T) {
	author, disabled := User{Name: "author", Role: Author}, User{Name: "author", Role: Author, Disabled: true}
	for name, c := range map[string]struct {
		do             func(f *fixture, session string) error
		session, token bool
	}{
		"restart":       {func(f *fixture, _ string) error { f.reopen(); return nil }, true, true},
		"sign-out":      {(*fixture).EndSession, false, true},
		"new password":  {func(f *fixture, _ string) error { return f.SetPassword("author", "another one") }, false, true},
		"disabled":      {func(f *fixture, _ string) error { return f.replaceUser(disabled) }, false, false},
		"enabled again": {func(f *fixture, _ string) error { return errors.Join(f.replaceUser(disabled), f.replaceUser(author)) }, false, true},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.addUser("author", Author)
			f.addUser("viewer", Viewer)
			session, token := f.signIn("author")
			otherSession, otherToken := f.signIn("viewer")
			must(t, c.do(f, session))
			f.wantLive(session, token, [2]bool{c.session, c.token})
			f.wantLive(otherSession, otherToken, [2]bool{true, true})
		})
	}
}

func TestCredentialsExpire(t *testing.T) {
	f := newFixture(t)
	f.addUser("author", Author)
	lasting, err := f.AddToken("author", "", 0)
	must(t, err)
	var session, token string
	for range 20 {
		session, token = f.signIn("author")
	}
	f.clock = f.clock.Add(SessionLifetime - time.Second)
	f.wantLive(session, token, [2]bool{true, true})
	f.clock = f.clock.Add(time.Second)
	f.wantLive(session, token, [2]bool{false, true})
	f.clock = f.clock.Add(SessionLifetime)
	f.wantLive(session, token, [2]bool{false, false})

	session, _ = f.signIn("author")
	f.wantLive(session, lasting, [2]bool{true, true})
	must(t, f.view(func(tx *bbolt.Tx) error {
		equal(t, "sessions after the sweep", sessionsBucket.in(tx).Stats().KeyN, 1)
		return nil
	}))
}

func TestCredentialsFollowTheirUser(t *testing.T) {
	f := newFixture(t)
	f.addUser("author", Author)
	session, token := f.signIn("author")
	demoted := User{Name: "author", Role: Viewer}
	must(t, f.replaceUser(demoted))
	user, err := f.TokenUser(token)
	must(t, err)
	equal(t, "user", user, demoted)
	f.wantLive(token, session, [2]bool{false, false})
	f.wantLive("", "", [2]bool{false, false})

	_, err = f.AddToken("unknown", "", 0)
	wantError(t, err, NotFound, "unknown")
	_, err = f.AddToken("author", "", -time.Hour)
	wantError(t, err, Invalid, "negative")
	must(t, f.replaceUser(User{Name: "author", Role: Viewer, Disabled: true}))
	_, err = f.StartSession("author")
	wantError(t, err, Forbidden, "disabled")
}

func TestFileHoldsNoSecret(t *testing.T) {
	f := newFixture(t)
	f.addUser("author", Author)
	session, token := f.signIn("author")
	f.shut()
	data := readFile(t, f.file())
	for text, want := range map[string]bool{"author": true, testPassword: false, session: false, token: false} {
		equal(t, "holds "+text, bytes.Contains(data, []byte(text)), want)
	}
}
