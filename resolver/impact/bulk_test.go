package impact

import (
	"fmt"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestMovingManyVanityPathsDoesNotAskEachOnEveryHost(t *testing.T) {
	const hosts, pages = 30, 150
	editor := new(resolver.Tree).Edit()
	put := func(path, name, value string) {
		if err := editor.Put(path, resolver.Props{}.With(name, resolver.Text(value))); err != nil {
			t.Fatal(err)
		}
	}
	for i := range hosts {
		put(fmt.Sprintf("/etc/map/https/h%d.test.443", i), resolver.PropInternalRedirect, fmt.Sprint("/content/h", i))
	}
	for i := range pages {
		put(fmt.Sprint("/content/h0/old/p", i), resolver.PropVanityPath, fmt.Sprint("/a-long-vanity-path-", i))
	}
	before := resolver.NewSnapshot(editor.Commit())
	editor = before.Tree().Edit()
	if err := editor.Move("/content/h0/old", "/content/h0/new"); err != nil {
		t.Fatal(err)
	}
	report, err := Compare(t.Context(), before, before.Next(editor.Commit()), Options{})
	if err != nil || report.Retargeted != pages {
		t.Errorf("%d URLs lead elsewhere (%v), want one for each of the %d vanity paths", report.Retargeted, err, pages)
	}
}
