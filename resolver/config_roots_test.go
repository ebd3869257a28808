package resolver

import (
	"slices"
	"testing"
)

func TestConfigRootsCoverEveryEnvironment(t *testing.T) {
	tree := parseTree(t, `{
		"etc": {"map.publish": {}, "maple": {}, "designs": {}},
		"conf": {"waymark": {"environments": {
			"stage": {"resource.resolver.map.location": "/conf/acme/map/"},
			"prod": {}
		}}}
	}`)
	settings := ReadSettings(Props{})
	settings.MapLocation = "/apps/map"

	got := New(tree, settings).ConfigRoots()
	want := []string{"/apps/map", "/conf/acme/map", "/conf/waymark", "/etc/map", "/etc/map.publish", "/jcr:system"}
	if !slices.Equal(got, want) {
		t.Errorf("ConfigRoots() = %q, want %q", got, want)
	}
}
