package provider

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

func site(t *testing.T, lines []string, options ...resolver.Option) *resolver.Resolver {
	return treetest.Default(t, treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree), options...), lines...))
}

func resolve(t *testing.T, r *resolver.Resolver, path string) string {
	t.Helper()
	result, trace, err := r.TraceResolve(resolver.Request{Scheme: "http", Host: "localhost", Path: path})
	if err != nil {
		t.Fatal(err)
	}
	if result.Kind != resolver.Found {
		return "missing"
	}
	resource, _ := r.Get(result.Path)
	if !strings.Contains(trace.String(), resource.Provider) {
		t.Errorf("the trace of %s does not name %s:\n%s", path, resource.Provider, trace)
	}
	return strings.TrimSpace(fmt.Sprint(result.Path, " ", result.PathInfo, " ", resource.Provider))
}

func TestLongestRootIsAskedFirstAndTheTreeLast(t *testing.T) {
	r := site(t, []string{"/content/dam alias=bilder", "/content/dam/logo.png", "/content/dam/stored", "/content/dam/a.b.c"},
		resolver.WithProvider("/content/dam", "outer", Files(fstest.MapFS{"logo.png": {}, "a": {}, "deep/x": {}, "deep/y": {}, ".env": {}})),
		resolver.WithProvider("/content/dam/deep", "inner", Files(fstest.MapFS{"x": {}})),
		resolver.WithProvider("/far/away", "far", Files(fstest.MapFS{"z": {}})))
	for path, want := range map[string]string{
		"/content/dam/logo.png.json": "/content/dam/logo.png .json outer",
		"/content/dam/deep/x":        "/content/dam/deep/x  inner",
		"/content/dam/deep/y":        "/content/dam/deep/y  outer",
		"/content/dam/stored.html":   "/content/dam/stored .html",
		"/content/dam/a.b.c":         "/content/dam/a.b.c",
		"/content/bilder/deep/x":     "/content/dam/deep/x  inner",
		"/far.html":                  "/far .html",
		"/content/dam/.env":          "missing",
		"/far/away/none":             "missing",
	} {
		if got := resolve(t, r, path); got != want {
			t.Errorf("%s gives %q, want %q", path, got, want)
		}
	}
	for path, want := range map[string]string{"/": "content far", "/far": "away", "/content/dam": "a deep logo.png stored a.b.c", "/content/dam/deep": "x y"} {
		if got := strings.Join(r.ChildNames(path), " "); got != want {
			t.Errorf("the children of %s are %s, want %s", path, got, want)
		}
	}
}

func TestNothingLeadsOutOfAFolder(t *testing.T) {
	outside := t.TempDir()
	inside := filepath.Join(outside, "public")
	for _, err := range []error{
		os.Mkdir(inside, 0o700), os.WriteFile(filepath.Join(outside, "secret"), nil, 0o600), os.WriteFile(filepath.Join(inside, "open"), nil, 0o600),
		os.Symlink("../secret", filepath.Join(inside, "link")),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	folder, err := Folder(inside)
	if err != nil {
		t.Fatal(err)
	}
	r := site(t, nil, resolver.WithProvider("/files", "disk", folder))
	if children := r.Children("/files"); len(children) != 1 || children[0].Type() != "nt/file" {
		t.Errorf("the folder holds %v", children)
	}
	for _, path := range []string{"/files/link", "/files/../secret", "/files//secret"} {
		if got := resolve(t, r, path); strings.Contains(got, "link") || strings.HasPrefix(got, "/files/") {
			t.Errorf("%s gives %s", path, got)
		}
	}
}

func TestMerged(t *testing.T) {
	r := site(t, []string{
		"/libs/menu x:a=1 x:b=1", "/libs/menu/one", "/libs/menu/two/below", "/libs/menu/three", "/libs/menu/four",
		"/apps/menu x:a=2 x:c=2 hideProperties=x:b hideChildren=four", "/apps/menu/two hideResource=true", "/apps/menu/new orderBefore=one",
		"/libs/bare/a", "/libs/bare/b/below", "/apps/bare hideChildren=*", "/apps/bare/b",
		"/libs/spared/a", "/libs/spared/b", "/apps/spared hideChildren=!a",
	}, resolver.WithProvider("/mnt/overlay", "overlay", Merged("/mnt/overlay")))
	for path, want := range map[string]string{"menu": "new one three", "bare": "b", "bare/b": "", "spared": "a"} {
		if got := strings.Join(r.ChildNames("/mnt/overlay/"+path), " "); got != want {
			t.Errorf("the children of %s are %q, want %q", path, got, want)
		}
	}
	if menu, _ := r.Get("/mnt/overlay/menu"); fmt.Sprint(maps.Collect(menu.Props.All())) != "map[x:a:[2] x:c:[2]]" {
		t.Errorf("the menu has %v", maps.Collect(menu.Props.All()))
	}
	for _, path := range []string{"menu/two", "menu/two/below", "menu/four"} {
		if got := resolve(t, r, "/mnt/overlay/"+path); got != "missing" {
			t.Errorf("%s gives %s", path, got)
		}
	}
}

func TestMergedIsNoLayerOfItself(t *testing.T) {
	r := site(t, []string{"/libs/a"}, resolver.WithProvider("/apps", "overlay", Merged("/apps")))
	if got := resolve(t, r, "/apps/a"); got != "/apps/a  overlay" {
		t.Errorf("got %q", got)
	}
}
