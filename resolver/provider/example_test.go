package provider_test

import (
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/provider"
)

func mount(json, root string, p resolver.Provider) *resolver.Resolver {
	tree, err := resolver.ParseTree([]byte(json))
	if err != nil {
		log.Fatal(err)
	}
	return resolver.New(tree, resolver.ReadSettings(resolver.Props{}), resolver.WithProvider(root, "example", p))
}

func ExampleFiles() {
	files := fstest.MapFS{"css/site.css": {Data: []byte("body {}")}} // or an embed.FS
	resource, _ := mount(`{}`, "/assets", provider.Files(files)).Get("/assets/css/site.css")
	if fsys, name, ok := provider.File(resource); ok {
		content, err := fs.ReadFile(fsys, name)
		fmt.Println(resource.Type(), string(content), err)
	}
	// Output: nt/file body {} <nil>
}

func ExampleFolder() {
	folder, err := provider.Folder(".")
	if err != nil {
		log.Fatal(err)
	}
	result, err := mount(`{}`, "/source", folder).Resolve(resolver.Request{Scheme: "http", Host: "localhost", Path: "/source/doc.go.html"})
	fmt.Println(result.Kind, result.Path, result.PathInfo, err)
	// Output: found /source/doc.go .html <nil>
}

func ExampleMerged() {
	site := mount(`{
		"libs": {"menu": {"open": {}, "print": {}, "quit": {}}},
		"apps": {"menu": {"print": {"sling:hideResource": true}, "share": {"sling:orderBefore": "quit"}}}}`,
		"/mnt/overlay", provider.Merged("/mnt/overlay"))
	fmt.Println(site.ChildNames("/mnt/overlay/menu"))
	// Output: [open share quit]
}

func ExampleHandler() {
	ping := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "pong") })
	resource, _ := mount(`{}`, "/bin/ping", provider.Handler(ping)).Get("/bin/ping")
	if handler, ok := provider.HandlerOf(resource); ok {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/bin/ping", nil))
		fmt.Println(response.Body)
	}
	// Output: pong
}
