package resolver

import (
	"fmt"
	"testing"
)

func TestACrowdedVanityPathHasFewCandidates(t *testing.T) {
	editor := new(Tree).Edit()
	claim := NewProps(map[string]Value{PropVanityPath: Text("/same-same-same")})
	// Sling skips the first folder's pages, since "$x" is no group.
	for _, folder := range []string{"/$x", "/a", "/b"} {
		for i := range 300 {
			must(t, editor.Put(fmt.Sprintf("%s/p%d", folder, i), claim))
		}
	}
	tree := editor.Commit()
	req := request(t, "/same-same-same")
	for allowed, want := range map[string]string{"/": "/a/p0", "/b": "/b/p0"} {
		settings := ReadSettings(Props{})
		settings.VanityAllow = []string{allowed}
		r := New(tree, settings)
		if got, err := r.Resolve(req); err != nil || got.Path != want {
			t.Errorf("allowing %s gives %s, %v; want %s", allowed, got.Path, err, want)
		}
		if n := len(r.appendIncomingCandidates(nil, req.Subject(), req.Path)); n > 20 {
			t.Errorf("allowing %s leaves %d candidates", allowed, n)
		}
	}
}
