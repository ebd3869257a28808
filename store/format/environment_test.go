package format

import (
	"fmt"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestRulesGoToTheChosenEnvironment(t *testing.T) {
	inputs := files{
		"d/config.dev/" + factory:    `{"resource.resolver.map.location": "/etc/map.dev"}`,
		"d/config.author/" + factory: `{"resource.resolver.virtual": []}`,
		"list.csv":                   "source,target\nhttps://a.example/old,/new",
		"map.json":                   `{"http": {}}`,
	}
	for _, c := range []struct{ env, override, want string }{
		{"dev", "", "/etc/map.dev"},
		{"author", "", "/etc/map"},
		{"default", "", "/etc/map"},
		{"", "", "/etc/map"},
		{"dev", "/etc/other", "/etc/other"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			source := inputs.onDisk(t, "d list.csv map.json")
			site, err := source.Site(resolver.NewSnapshot(new(resolver.Tree)), c.env)
			must(t, err)
			tree, _ := apply(t, new(resolver.Tree), source, Options{Site: site, MapRoot: c.override})
			if root := tree.Node(c.want); root.Child("http") == nil || !holdsRule(root.Child("https")) {
				t.Errorf("got %s", outline(tree))
			}
		})
	}
}
