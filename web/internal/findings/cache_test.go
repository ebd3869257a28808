package findings

import (
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachRevisionIsLintedOnce(t *testing.T) {
	s, err := store.Open(t.TempDir(), store.Options{})
	must(t, err)
	c := NewCache(s)
	t.Cleanup(func() {
		c.Close()
		must(t, s.Close())
	})
	for i, page := range []string{"/a", "/b"} {
		badAlias := store.Set{Path: page, Props: resolver.Props{}.With(resolver.PropAlias, resolver.Text("a/b"))}
		_, err := s.Commit(t.Context(), store.Change{Author: "admin", Ops: []store.Op{badAlias}}, nil)
		must(t, err)

		first, err := c.Await(t.Context(), "")
		must(t, err)
		second, err := c.Await(t.Context(), "default")
		must(t, err)
		if first != second || c.Latest("") != first {
			t.Errorf("got %+v, then %+v", first, second)
		}
		if first.Revision != uint64(i+1) || len(first.Findings) != i+1 {
			t.Errorf("after %d bad aliases, got %+v", i+1, first)
		}
	}
}
