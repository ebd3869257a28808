package provider

import (
	"net/http"

	"github.com/waymark/waymark/resolver"
)

// Handler provides one resource, at the root where it is mounted, that stands
// for an HTTP handler, as a servlet that is registered by path does in Sling.
func Handler(h http.Handler) resolver.Provider { return handler{h} }

// HandlerOf returns the handler that a resource stands for, if it does.
func HandlerOf(resource resolver.Resource) (http.Handler, bool) {
	origin, _ := resource.Origin()
	h, ok := origin.(handler)
	return h.Handler, ok
}

type handler struct{ http.Handler }

func (handler) Props(_ *resolver.Resolver, path string) (resolver.Props, bool) {
	values := map[string]resolver.Value{resolver.PropResourceType: resolver.Text("waymark/handler")}
	return resolver.NewProps(values), path == "."
}

func (handler) Children(*resolver.Resolver, string) []string { return nil }
