package store

import (
	"strings"
	"testing"
)

func TestSignOnNamesNewUsersAndKnowsOldOnes(t *testing.T) {
	s, err := Open(t.TempDir(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	for _, c := range []struct{ issuer, subject, wish, want string }{
		{"https://a.test", "1", "editor", "editor"},
		{"https://a.test", "1", "renamed", "editor"},
		{"https://a.test", "2", "Editor", "Editor-2"},
		{"https://b.test", "1", "editor", "editor-3"},
		{"https://a.tes", "t1", "editor", "editor-4"},
		{"https://a.test", "3", "editor+de@example.com", "editor+de@example.com"},
		{"https://a.test", "4", `<script>"x"</script>`, "script-x-script"},
		{"https://a.test", "5", Operator, "operator"},
		{"https://a.test", "6", "", "user"},
		{"https://a.test", "7", "編集者", "user-2"},
		{"https://a.test", "8", strings.Repeat("x", 500), strings.Repeat("x", 120)},
		{"https://a.test", "9", strings.Repeat("x", 500), strings.Repeat("x", 120) + "-2"},
	} {
		user, err := s.SignOn(Identity{c.issuer, c.subject}, Profile{Name: c.wish, Role: Viewer})
		if err != nil || user.Name != c.want || checkName("user", user.Name) != nil {
			t.Errorf("%+v: got %q, %v", c, user.Name, err)
		}
	}
	people := s.People()
	for id, role := range map[Identity]Role{{"https://a.test", ""}: Viewer, {"", "1"}: Viewer, {"https://a.test", "10"}: "owner"} {
		if _, err := s.SignOn(id, Profile{Role: role}); KindOf(err) != Invalid || s.People() != people {
			t.Errorf("%+v as %s: got %v, want an error that changes nothing", id, role, err)
		}
	}
	if err := s.Verify(); err != nil {
		t.Error(err)
	}
}
