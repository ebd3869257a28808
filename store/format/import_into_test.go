package format

import (
	"fmt"
	"io/fs"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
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
			imp, err := ReadInto(nil, c.env, source, Options{MapRoot: c.override})
			must(t, err)
			tree, err := store.Apply(new(resolver.Tree), imp.Ops)
			must(t, err)
			if root := tree.Node(c.want); root.Child("http") == nil || !holdsRule(root.Child("https")) {
				t.Errorf("got %s", outline(tree))
			}
		})
	}
}

func TestAListAloneGoesToTheGivenMapRoot(t *testing.T) {
	site, _ := importInto(t, emptySite(), "l.csv", "https://a.example/old,/new", Options{MapRoot: "/m"})
	if !holdsRule(site.Tree().Node("/m/https")) {
		t.Errorf("got %s", outline(site.Tree()))
	}
}

// countingFS counts how often each file is opened.
type countingFS struct {
	fs.FS
	opened map[string]int
}

func (c countingFS) Open(name string) (fs.File, error) {
	c.opened[name]++
	return c.FS.Open(name)
}

func TestChoosingAnEnvironmentReadsNoFileAgain(t *testing.T) {
	opens := func(env string) int {
		source := files{"d/config.dev/" + factory: `{}`, "d/content.json": `{"a": {}}`}.onDisk(t, "d")
		counting := countingFS{source[0].FS, map[string]int{}}
		source[0].FS = counting
		_, err := ReadInto(nil, env, source, Options{})
		must(t, err)
		return counting.opened["d/content.json"]
	}
	if plain, chosen := opens(""), opens("dev"); plain == 0 || chosen != plain {
		t.Errorf("the file was opened %d times, and %d times with no environment", chosen, plain)
	}
}
