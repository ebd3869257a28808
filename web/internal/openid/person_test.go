package openid

import (
	"encoding/json"
	"slices"
	"testing"
)

func TestGroupsClaimInEveryForm(t *testing.T) {
	var all claims
	err := json.Unmarshal([]byte(`{
		"groups": ["a", "b"], "role":  "a, b", "none": null, "count": 2, "mixed": ["a", 2],
		"https://example.com/groups": ["c"], "realm_access": {"roles": ["d"]},
		"https://example.com/app": {"roles": "e"}, "resource_access": {"waymark.example.com": {"roles": ["f"]}}
	}`), &all)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][]string{
		"groups": {"a", "b"}, "role": {"a, b"}, "https://example.com/groups": {"c"}, "realm_access.roles": {"d"},
		"https://example.com/app.roles": {"e"}, "resource_access.waymark.example.com.roles": {"f"},
		"none": nil, "none.roles": nil, "absent": nil, "realm_access.absent": nil, "groups.a": nil, "": nil,
	} {
		if got, err := all.list(name); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %q, %v; want %q", name, got, err, want)
		}
	}
	for _, name := range []string{"count", "mixed", "realm_access"} {
		if got, err := all.list(name); err == nil {
			t.Errorf("%q gives %q, want an error", name, got)
		}
	}
}
