package api

import (
	"context"
	"maps"
	"net/http"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// maxFindTime is how long one request searches before it hands back a cursor.
const maxFindTime = time.Second

// A FindAnswer is the response that lists the matching nodes in one part of the
// tree. It may list none and yet have a NextCursor.
type FindAnswer struct {
	Nodes      []FoundNode `json:"nodes"`
	NextCursor string      `json:"nextCursor,omitempty"`
}

// A FoundNode is a node that matches a query.
type FoundNode struct {
	Path     string                    `json:"path"`
	Type     string                    `json:"type"`
	Provider string                    `json:"provider,omitempty"`
	Props    map[string]resolver.Value `json:"props"`
}

// Find searches as GET /api/v1/find does. Its errors are of type [*store.Error].
func Find(ctx context.Context, r *resolver.Resolver, q resolver.Query) (FindAnswer, error) {
	matches, err := r.Find(ctx, q)
	if err != nil {
		return FindAnswer{}, store.Errorf(store.Invalid, "%v", err)
	}
	response := FindAnswer{Nodes: []FoundNode{}, NextCursor: matches.Next}
	for _, path := range matches.Paths {
		resource, _ := r.Get(path) // A file may have gone since, and then has no properties.
		node := FoundNode{
			Path:     path,
			Type:     resource.Type(),
			Provider: resource.Provider,
			Props:    maps.Collect(resource.Props.All()),
		}
		// A page's resource type may be declared on its jcr:content.
		if types, _ := r.DeclaredTypes(path); q.Pages && len(types) > 0 {
			node.Type = types[0].Type
		}
		response.Nodes = append(response.Nodes, node)
	}
	return response, nil
}

func (s *server) getFind(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "root", "type", "property", "value", "q", "pages", "cursor", "limit", "env")
	if err != nil {
		return err
	}
	search := resolver.Query{
		Root:     q.Get("root"),
		Type:     q.Get("type"),
		Property: q.Get("property"),
		Value:    q.Get("value"),
		Text:     q.Get("q"),
		Cursor:   q.Get("cursor"),
	}
	if search.Pages, err = q.flag("pages"); err != nil {
		return err
	}
	if search.Limit, err = q.limit(); err != nil {
		return err
	}
	env, err := resolverOf(s.store.State().Snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(r.Context(), maxFindTime)
	defer cancel()
	response, err := Find(ctx, env, search)
	if err != nil {
		return err
	}
	return writeJSON(w, response)
}
