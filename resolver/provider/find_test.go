package provider

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/resolver"
)

func TestFindResumesThroughProviders(t *testing.T) {
	r := site(t, []string{"/a/x", "/m/stored/deep", "/z"}, resolver.WithProvider("/m", "files", Files(fstest.MapFS{"d/1": {}, "f": {}})))
	var got []string
	for query, more := (resolver.Query{Limit: 1}), true; more; more = query.Cursor != "" {
		part, err := r.Find(t.Context(), query)
		if err != nil {
			t.Fatal(err)
		}
		got, query.Cursor = append(got, part.Paths...), part.Next
	}
	if want := []string{"/a", "/a/x", "/m", "/m/d", "/m/d/1", "/m/f", "/m/stored", "/m/stored/deep", "/z"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFolderListsOnlyLinksThatItCanFollow(t *testing.T) {
	dir := t.TempDir()
	for name, target := range map[string]string{"in": ".", "out": t.TempDir(), "broken": "absent"} {
		if err := os.Symlink(target, filepath.Join(dir, name)); err != nil {
			t.Skip(err)
		}
	}
	folder, err := Folder(dir)
	if err != nil {
		t.Fatal(err)
	}
	if got := folder.Children(nil, "."); !slices.Equal(got, []string{"in"}) {
		t.Errorf("got %v, want only the link that stays inside", got)
	}
}
