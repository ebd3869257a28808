package usage

import (
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestTheIndexFollowsEachEdit(t *testing.T) {
	var index Index
	tree := new(resolver.Tree)
	for _, step := range []struct {
		op   store.Op
		want []string
	}{
		{testsite.Set("/a/b", resolver.PropAlias, "one"), []string{"/a/b one"}},
		{testsite.Set("/a/jcr:content", resolver.PropAlias, "two"), []string{"/a two", "/a/b one"}},
		{testsite.Set("/a/jcr:content", resolver.PropAlias, "three"), []string{"/a three", "/a/b one"}},
		{store.Move{Path: "/a", To: "/c"}, []string{"/c three", "/c/b one"}},
		{store.Delete{Path: "/c/jcr:content"}, []string{"/c/b one"}},
		{store.Delete{Path: "/c"}, nil},
	} {
		var err error
		if tree, err = store.Apply(tree, []store.Op{step.op}); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, source := range index.appendAliases(nil, tree) {
			got = append(got, source.Path+" "+source.Text)
		}
		if slices.Sort(got); !slices.Equal(got, step.want) {
			t.Errorf("after %+v the aliases are %q, want %q", step.op, got, step.want)
		}
	}
}
