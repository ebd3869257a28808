package resolver_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
)

func exampleSite(options ...resolver.Option) *resolver.Resolver {
	tree, err := resolver.ParseTree([]byte(`{
		"libs": {"page": {}},
		"apps": {"page": {}, "article": {"sling:resourceSuperType": "page"}},
		"content": {
			"home": {"sling:resourceType": "page"},
			"news": {"sling:resourceType": "article", "jcr:title": "News", "tags": ["a", "b"], "rank": 3}}}`))
	if err != nil {
		log.Fatal(err)
	}
	return resolver.New(tree, resolver.ReadSettings(resolver.Props{}), options...)
}

// prices provides a resource for each product.
type prices map[string]int64

func (p prices) Props(_ *resolver.Resolver, path string) (resolver.Props, bool) {
	price, ok := p[path]
	return resolver.Props{}.With("price", resolver.Long(price)), ok
}

func (p prices) Children(_ *resolver.Resolver, path string) []string {
	if path != "." {
		return nil
	}
	return slices.Sorted(maps.Keys(p))
}

func ExampleProvider() {
	site := exampleSite(resolver.WithProvider("/content/shop", "prices", prices{"tea": 4}))
	tea, _ := site.Get("/content/shop/tea")
	fmt.Println(site.ChildNames("/content"), tea.Provider, tea.Props.Text("price"))
	// Output: [home news shop] prices 4
}

func ExampleWithDecorator() {
	site := exampleSite(resolver.WithDecorator(func(r resolver.Resource) resolver.Resource {
		if !r.Props.Has(resolver.PropTitle) {
			r.Props = r.Props.With(resolver.PropTitle, resolver.Text("Untitled"))
		}
		return r
	}))
	for _, page := range site.Children("/content") {
		fmt.Println(page.Props.Text(resolver.PropTitle))
	}
	// Output:
	// Untitled
	// News
}

func ExampleResolver_Types() {
	site := exampleSite()
	news, _ := site.Get("/content/news")
	chain, cycle := site.Types(news)
	fmt.Println(chain, cycle)
	// Output: [{article /apps/article []} {page /apps/page [/libs/page]} {sling/servlet/default  []}] <nil>
}

func ExampleProps_Decode() {
	news, _ := exampleSite().Get("/content/news")
	var article struct {
		Title string   `prop:"jcr:title"`
		Tags  []string `prop:"tags"`
		Rank  int      `prop:"rank"`
	}
	err := news.Props.Decode(&article)
	fmt.Println(article, err)
	// Output: {News [a b] 3} <nil>
}

func ExampleResolver_Find() {
	site, query := exampleSite(), resolver.Query{Root: "/content", Type: "page", Limit: 1}
	for more := true; more; more = query.Cursor != "" {
		matches, err := site.Find(context.Background(), query)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(matches.Paths)
		query.Cursor = matches.Next
	}
	// Output:
	// [/content/home]
	// [/content/news]
}
