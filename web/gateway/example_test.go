package gateway_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/gateway"
)

func ExampleMiddleware() {
	tree, err := resolver.ParseTree([]byte(`{
		"content": {"site": {"about": {"sling:alias": "ueber-uns"}}},
		"etc": {"map": {"http": {
			"www.example.com.80": {"sling:internalRedirect": "/content/site"},
			"example.com.80": {"sling:redirect": "http://www.example.com/", "sling:status": 301}
		}}}
	}`))
	if err != nil {
		log.Fatal(err)
	}
	site := resolver.New(tree, resolver.ReadSettings(resolver.Props{}))

	app := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "rendering ", r.URL.Path) })
	handler := gateway.Middleware(gateway.Config{Site: func() *resolver.Resolver { return site }})(app)

	for _, url := range []string{"http://example.com/ueber-uns.html?a=1", "http://www.example.com/ueber-uns.html"} {
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, url, nil))
		fmt.Println(answer.Code, answer.Header().Get("Location")+answer.Body.String())
	}
	// Output:
	// 301 http://www.example.com/ueber-uns.html?a=1
	// 200 rendering /content/site/about.html
}
