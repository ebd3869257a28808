package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

type nodeAnswer struct {
	Path       string         `json:"path"`
	Props      resolver.Props `json:"props"`
	Provider   string         `json:"provider,omitempty"`
	Children   []child        `json:"children"`
	ChildCount int            `json:"childCount"`
	NextOffset int            `json:"nextOffset,omitempty"`
	Revision   uint64         `json:"revision"`
}

type child struct {
	Name       string `json:"name"`
	Path       string `json:"path"`
	Provider   string `json:"provider,omitempty"`
	ChildCount int    `json:"childCount"`
}

func (s *server) getNode(w http.ResponseWriter, r *http.Request, _ store.User) error {
	_, page, err := readPage(r)
	if err != nil {
		return err
	}
	path := "/" + r.PathValue("path")
	if err := resolver.CheckPath(path); err != nil {
		return store.Errorf(store.Invalid, "%v", err)
	}
	state := s.store.State()
	site, err := state.Snapshot.Resolver("")
	if err != nil {
		return err
	}
	node, ok := site.Get(path)
	if !ok {
		return &store.Error{Kind: store.NotFound, Message: "there is no node at " + path, Path: path}
	}
	count, nameAt := childrenOf(site, path)
	answer := nodeAnswer{Path: path, Props: node.Props, Provider: node.Provider, Children: []child{}, ChildCount: count, Revision: state.Revision}
	answer.NextOffset = page.next(count)
	for i := page.offset; i < min(count, page.offset+page.limit); i++ {
		c := child{Name: nameAt(i), Path: resolver.Join(path, nameAt(i))}
		resource, _ := site.Get(c.Path)
		c.Provider = resource.Provider
		c.ChildCount, _ = childrenOf(site, c.Path)
		answer.Children = append(answer.Children, c)
	}
	return writeJSON(w, answer)
}

// childrenOf lists every name only where a provider makes that necessary.
func childrenOf(site *resolver.Resolver, path string) (count int, nameAt func(int) string) {
	if node := site.Tree().Node(path); site.TreeOnly(path) {
		return node.Len(), func(i int) string { return node.ChildAt(i).Name() }
	}
	names := site.ChildNames(path)
	return len(names), func(i int) string { return names[i] }
}
