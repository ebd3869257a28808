package api

import (
	"context"
	"maps"
	"net/http"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// findTime is how long one request searches before it hands back a cursor.
const findTime = time.Second

// A FindAnswer is the hits in one stretch of the tree. There may be none, and
// yet a NextCursor.
type FindAnswer struct {
	Nodes      []FoundNode `json:"nodes"`
	NextCursor string      `json:"nextCursor,omitempty"`
}

// A FoundNode is one hit.
type FoundNode struct {
	Path     string                    `json:"path"`
	Type     string                    `json:"type"`
	Provider string                    `json:"provider,omitempty"`
	Props    map[string]resolver.Value `json:"props"`
}

// Find answers a query. Its errors are of type [*store.Error].
func Find(ctx context.Context, r *resolver.Resolver, q resolver.Query) (FindAnswer, error) {
	matches, err := r.Find(ctx, q)
	if err != nil {
		return FindAnswer{}, store.Errorf(store.Invalid, "%v", err)
	}
	answer := FindAnswer{Nodes: []FoundNode{}, NextCursor: matches.Next}
	for _, path := range matches.Paths {
		resource, _ := r.Get(path) // A file may have gone since, and then has no properties.
		node := FoundNode{path, resource.Type(), resource.Provider, maps.Collect(resource.Props.All())}
		if chain, _ := r.DeclaredTypes(path); q.Pages && len(chain) > 0 {
			node.Type = chain[0].Type
		}
		answer.Nodes = append(answer.Nodes, node)
	}
	return answer, nil
}

func (s *server) getFind(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "root", "type", "property", "value", "q", "pages", "cursor", "limit", "env")
	if err != nil {
		return err
	}
	query := resolver.Query{
		Root: q.Get("root"), Type: q.Get("type"), Property: q.Get("property"), Value: q.Get("value"),
		Text: q.Get("q"), Cursor: q.Get("cursor"),
	}
	if query.Pages, err = q.flag("pages"); err != nil {
		return err
	}
	if query.Limit, err = q.limit(); err != nil {
		return err
	}
	site, err := siteOf(s.store.State().Snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(r.Context(), findTime)
	defer cancel()
	answer, err := Find(ctx, site, query)
	if err != nil {
		return err
	}
	return writeJSON(w, answer)
}
