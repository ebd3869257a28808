package shorturls

import (
	"fmt"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// largeSite has 1,000,000 pages, 100,000 aliases, 100,000 vanity paths and 10,000 redirects.
func largeSite(b *testing.B) *resolver.Snapshot {
	editor := new(resolver.Tree).Edit()
	put := func(op store.Set) { must(b, editor.Put(op.Path, op.Props)) }
	for site := range 1000 {
		root, host := fmt.Sprint("/content/site-", site), fmt.Sprintf("www.site-%d.com", site)
		put(set("/etc/map/https/"+host+".443", resolver.PropInternalRedirect, root))
		for n := range 1000 {
			page := set(fmt.Sprintf("%s/section-%d/page-%d", root, n/50, n), resolver.PropTitle, fmt.Sprint("Page ", n))
			switch {
			case n%10 == 3:
				page.Props = page.Props.With(alias, resolver.Text(fmt.Sprint("artikel-", n)))
			case n%10 == 7:
				page.Props = page.Props.With(vanity, resolver.Text(fmt.Sprintf("https://%s:443/offer-%d-%d", host, site, n)))
			case n%100 == 0:
				put(set(fmt.Sprintf("/etc/map/https/%s.443/moved-%d", host, n), target, "https://"+host+"/section-1"))
			}
			put(page)
		}
	}
	return resolver.NewSnapshot(editor.Commit())
}

func BenchmarkLargeSite(b *testing.B) {
	listOf := func(b *testing.B, snapshot *resolver.Snapshot, last *List) *List {
		env, err := snapshot.Resolver("")
		must(b, err)
		list, err := buildList(b.Context(), 0, env, last)
		must(b, err)
		return list
	}
	snapshot := largeSite(b)
	var list *List
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			list = listOf(b, snapshot, nil)
		}
	})
	if list == nil {
		list = listOf(b, snapshot, nil)
	}
	for name, op := range map[string]store.Op{
		"after-alias":    set("/content/site-5/section-1/page-60", alias, "neu"),
		"after-redirect": set("/etc/map/https/www.site-5.com.443/neu", target, "https://example.org/"),
	} {
		tree, err := store.Apply(snapshot.Tree(), []store.Op{op})
		must(b, err)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				listOf(b, snapshot.Next(tree), list)
			}
		})
	}
	for name, q := range map[string]Query{"all": {}, "search": {Text: "site-5 artikel"}, "sorted": {Sort: "target"}, "mine": {Mine: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := list.Select(q, policy.Rights{})
				must(b, err)
			}
		})
	}
}
