package pagesearch

import (
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestBelowLeavesOutWhatIsNoPage(t *testing.T) {
	e := new(resolver.Tree).Edit()
	for _, name := range []string{"z", "map", "jcr:content", "b", "a"} {
		if err := e.Put("/etc/"+name, resolver.Props{}); err != nil {
			t.Fatal(err)
		}
	}
	children := Below(e.Commit().Node("/etc"), "/etc", []string{"/etc/map", "/etc/map", "/conf/a"})
	var names []string
	for i := range children.Len() {
		names = append(names, children.At(i).Name())
		if got := children.Index(children.At(i)); got != i {
			t.Errorf("page %d has the index %d", i, got)
		}
	}
	if want := []string{"z", "b", "a"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}
