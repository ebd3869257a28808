package store

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// trail returns the entries after the first skip, oldest first.
func (f *fixture) trail(skip int) (lines []string) {
	f.t.Helper()
	entries, _, err := f.Audit(AuditQuery{Limit: 100})
	must(f.t, err)
	for _, e := range slices.Backward(entries) {
		lines = append(lines, fmt.Sprint(e.Actor, " ", e.Action, " ", e.User, e.Group, " ", e.Changes))
	}
	return lines[skip:]
}

func TestEveryChangeIsAudited(t *testing.T) {
	f := newFixture(t)
	admin := f.As("admin", nil)
	must(t, f.AddGroup(Group{Name: "de", Grants: []string{"/de"}}))
	link, err := admin.InviteUser(User{Name: "author", Role: Viewer, Groups: []string{"de"}})
	must(t, err)
	_, err = f.RedeemLink(link, testPassword)
	must(t, err)
	must(t, admin.EditUser("author", func(u *User) { u.Role, u.Grants = Author, []string{"/a"} }))
	must(t, admin.EditUser("author", func(*User) {}))
	wantError(t, admin.EditUser("author", func(u *User) { u.Role = "root" }), Invalid, "not a role")
	wantError(t, f.As("viewer", func() error { return Errorf(Forbidden, "no") }).RemoveUser("author"), Forbidden, "no")
	session, err := f.StartSession("author")
	must(t, err)
	token, err := admin.AddToken("author", "build", 0)
	must(t, err)
	must(t, admin.RevokeToken("author", CredentialID(token)))
	must(t, admin.EndSessions("author", CredentialID(session)))
	must(t, admin.RemoveGroup("de"))
	must(t, admin.RemoveUser("author"))
	f.reopen()

	described := "[build id " + CredentialID(token) + " never expires]"
	equal(t, "trail", f.trail(0), []string{
		"(operator) group-added de [{grants [] [/de]}]",
		"admin user-added author [{role [] [viewer]} {groups [] [de]}]",
		"admin link-made author []",
		"author password-set author []",
		"admin user-changed author [{role [viewer] [author]} {grants [] [/a]}]",
		"admin token-added author [{token [] " + described + "}]",
		"admin token-revoked author [{token " + described + " []}]",
		"admin sessions-ended author []",
		"admin group-removed de [{grants [/de] []}]",
		"admin user-changed author [{groups [de] []}]",
		"admin user-removed author [{role [author] []} {grants [/a] []}]",
	})
	page, total, err := f.Audit(AuditQuery{Group: "de", Offset: 1, Limit: 5})
	must(t, err)
	equal(t, "page", []int{len(page), total}, []int{1, 2})
	equal(t, "time", page[0].Time, f.clock.UTC())
	f.shut()
	for _, secret := range []string{link, session, token, testPassword} {
		equal(t, "holds "+secret, bytes.Contains(readFile(t, f.file()), []byte(secret)), false)
	}
}

func TestWhatEndsALink(t *testing.T) {
	disable := func(disabled bool) func(*User) { return func(u *User) { u.Disabled = disabled } }
	for name, end := range map[string]func(*fixture){
		"expiry":       func(f *fixture) { f.clock = f.clock.Add(time.Second) },
		"a newer link": func(f *fixture) { _, err := f.ResetUser("author"); must(f.t, err) },
		"a password":   func(f *fixture) { must(f.t, f.SetPassword("author", "another one")) },
		"disabling": func(f *fixture) {
			must(f.t, f.EditUser("author", disable(true)))
			must(f.t, f.EditUser("author", disable(false)))
		},
		"removal": func(f *fixture) { must(f.t, f.RemoveUser("author")); f.addUser("author", Admin) },
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			link, err := f.InviteUser(User{Name: "author", Role: Author})
			must(t, err)
			f.clock = f.clock.Add(LinkLifetime - time.Second)
			_, err = f.RedeemLink(link, "short")
			wantError(t, err, Invalid, "too short")
			end(f)
			_, err = f.RedeemLink(link, testPassword)
			wantError(t, err, NotFound, "ask an admin")
		})
	}
}

func TestAResetLinkWorksOnce(t *testing.T) {
	f := newFixture(t)
	f.addUser("author", Author)
	session, token := f.signIn("author")
	_, err := f.As("author", nil).ResetUser("author")
	wantError(t, err, Invalid, "account page")
	link, err := f.ResetUser("author")
	must(t, err)
	f.wantLive(session, token, [2]bool{false, true})
	for _, password := range []string{testPassword, ""} {
		_, err = f.Authenticate(t.Context(), "author", password)
		wantError(t, err, Unauthenticated, "wrong")
	}
	var wins atomic.Int32
	var racers sync.WaitGroup
	for range 4 {
		racers.Go(func() {
			if _, err := f.RedeemLink(link, "a new password"); err == nil {
				wins.Add(1)
			}
		})
	}
	racers.Wait()
	equal(t, "uses", wins.Load(), 1)
	_, err = f.Authenticate(t.Context(), "author", "a new password")
	must(t, err)
}

func TestAnAdminWhoCanSignInRemains(t *testing.T) {
	f := newFixture(t)
	f.addUser("admin", Admin)
	link, err := f.InviteUser(User{Name: "deputy", Role: Admin})
	must(t, err)
	wantError(t, f.RemoveUser("admin"), Conflict, "last admin")
	_, err = f.RedeemLink(link, testPassword)
	must(t, err)
	session, token := f.signIn("admin")
	must(t, f.RemoveUser("admin"))
	wantError(t, f.RemoveUser("deputy"), Conflict, "last admin")
	f.addUser("admin", Admin)
	f.wantLive(session, token, [2]bool{false, false})
}

func TestGrantsFollowAMoveAndItsReversal(t *testing.T) {
	f := newFixture(t)
	commit := func(change Change) {
		_, err := f.Commit(t.Context(), change, nil)
		must(t, err)
	}
	grants := func() []string {
		return slices.Concat(f.People().Users()[0].Grants, f.People().Groups()[0].Grants)
	}
	commit(Change{Ops: []Op{Set{Path: "/c/a/x"}, Set{Path: "/c/ab"}}})
	must(t, f.AddUser(User{Name: "author", Role: Author, Grants: []string{"/c", "/c/a/x", "/c/ab"}}, testPassword))
	must(t, f.AddGroup(Group{Name: "team", Grants: []string{"/c/a"}}))
	before, entries := grants(), len(f.trail(0))

	moves := []Op{Move{"/c/a", "/c/aside"}, Move{"/c/aside", "/c/z"}}
	commit(Change{Ops: moves, DryRun: true})
	equal(t, "after a dry run", grants(), before)
	commit(Change{Author: "admin", Ops: moves})
	equal(t, "after the move", grants(), []string{"/c", "/c/ab", "/c/z/x", "/c/z"})
	equal(t, "trail", f.trail(entries), []string{
		"admin group-changed team [{grants [/c/a] [/c/z]}]",
		"admin user-changed author [{grants [/c /c/a/x /c/ab] [/c /c/ab /c/z/x]}]",
	})
	f.reopen()
	reversal, err := f.Reversal(t.Context(), f.State(), 2)
	must(t, err)
	commit(Change{Ops: []Op{reversal.Op}})
	equal(t, "after the revert", grants(), before)
}
