package guard_test

import (
	"context"
	"fmt"
	"log"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// An alias that no sibling has can still take a URL from a fallback folder.
func Example() {
	tree, err := resolver.ParseTree([]byte(`{
		"etc": {"map": {"https": {"a.example": {"sling:internalRedirect": ["/content/a", "/content/shared"]}}}},
		"content": {"a": {"mine": {}}, "shared": {"about": {}}}}`))
	if err != nil {
		log.Fatal(err)
	}
	const mine = "/content/a/mine"
	owns := func(path string) bool { return resolver.Within(path, mine) }
	before := resolver.NewSnapshot(tree)

	var g guard.Guard
	for _, alias := range []string{"about", "team"} {
		props := resolver.Props{}.With(resolver.PropAlias, resolver.Text(alias))
		changed, err := store.Apply(tree, []store.Op{store.Set{Path: mine, Props: props}})
		if err != nil {
			log.Fatal(err)
		}
		takeover, err := g.Find(context.Background(), before, before.Next(changed), owns)
		switch {
		case err != nil:
			log.Fatal(err)
		case takeover == nil:
			fmt.Println(alias, "is free")
		default:
			fmt.Println(alias, "takes", takeover.URL, "from", takeover.Other.Path)
		}
	}
	// Output:
	// about takes https://a.example/about from /content/shared/about
	// team is free
}
