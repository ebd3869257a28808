package store

import "testing"

func TestAUserOfSingleSignOnCountsAsAdminAndGetsNoPassword(t *testing.T) {
	f := newFixture(t)
	f.addUser("admin", Admin)
	_, err := f.SignOn(Identity{"https://a.test", "1"}, Profile{Name: "deputy", Role: Admin})
	must(t, err)
	f.reopen()
	_, err = f.ResetUser("deputy")
	wantError(t, err, Invalid, "single sign-on")
	wantError(t, f.SetPassword("deputy", testPassword), Invalid, "single sign-on")
	must(t, f.RemoveUser("admin"))
	wantError(t, f.RemoveUser("deputy"), Conflict, "last admin")
}

func TestARemovedUsersIdentityDoesNotReachTheirNamesake(t *testing.T) {
	f, id, profile := newFixture(t), Identity{"https://a.test", "1"}, Profile{Name: "editor", Role: Viewer}
	_, err := f.SignOn(id, profile)
	must(t, err)
	must(t, f.RemoveUser("editor"))
	f.addUser("editor", Author)
	user, err := f.SignOn(id, profile)
	must(t, err)
	equal(t, "name", user.Name, "editor-2")
}
