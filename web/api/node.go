package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

type nodeResponse struct {
	Path       string         `json:"path"`
	Props      resolver.Props `json:"props"`
	Provider   string         `json:"provider,omitempty"`
	Children   []childNode    `json:"children"`
	ChildCount int            `json:"childCount"`
	NextOffset int            `json:"nextOffset,omitempty"`
	Revision   uint64         `json:"revision"`
}

type childNode struct {
	Name       string `json:"name"`
	Path       string `json:"path"`
	Provider   string `json:"provider,omitempty"`
	ChildCount int    `json:"childCount"`
}

func (s *server) getNode(w http.ResponseWriter, r *http.Request, _ store.User) error {
	_, paging, err := readPagedQuery(r)
	if err != nil {
		return err
	}
	path := "/" + r.PathValue("path")
	if err := resolver.CheckPath(path); err != nil {
		return store.Errorf(store.Invalid, "%v", err)
	}
	state := s.store.State()
	env, err := state.Snapshot.Resolver("")
	if err != nil {
		return err
	}
	node, ok := env.Get(path)
	if !ok {
		return &store.Error{Kind: store.NotFound, Message: "there is no node at " + path, Path: path}
	}
	count, nameAt := childrenOf(env, path)
	response := nodeResponse{
		Path:       path,
		Props:      node.Props,
		Provider:   node.Provider,
		Children:   []childNode{},
		ChildCount: count,
		NextOffset: paging.nextOffset(count),
		Revision:   state.Revision,
	}
	end := min(count, paging.offset+paging.limit)
	for i := paging.offset; i < end; i++ {
		response.Children = append(response.Children, describeChild(env, path, nameAt(i)))
	}
	return writeJSON(w, response)
}

func describeChild(env *resolver.Resolver, parent, name string) childNode {
	path := resolver.Join(parent, name)
	resource, _ := env.Get(path) // A file may have gone since it was listed.
	count, _ := childrenOf(env, path)
	return childNode{Name: name, Path: path, Provider: resource.Provider, ChildCount: count}
}

// childrenOf returns how many children a node has, and a way to get the name of
// each. It lists all the names only where a provider makes that necessary.
func childrenOf(env *resolver.Resolver, path string) (count int, nameAt func(int) string) {
	if env.TreeOnly(path) {
		node := env.Tree().Node(path)
		return node.Len(), func(i int) string { return node.ChildAt(i).Name() }
	}
	names := env.ChildNames(path)
	return len(names), func(i int) string { return names[i] }
}
