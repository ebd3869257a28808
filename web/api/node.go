package api

import (
	"math"
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

const (
	defaultPageSize = 100
	maxPageSize     = 1000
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
	offset, limit, err := readPaging(r)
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
	for i := offset; i < count; i++ {
		if len(answer.Children) == limit {
			answer.NextOffset = i
			break
		}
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

func readPaging(r *http.Request) (offset, limit int, err error) {
	q, err := readQuery(r, "offset", "limit")
	if err != nil {
		return 0, 0, err
	}
	return q.paging()
}

func (q query) paging() (offset, limit int, err error) {
	if offset, err = q.number("offset", 0, 0, math.MaxInt32); err != nil {
		return 0, 0, err
	}
	limit, err = q.number("limit", defaultPageSize, 1, maxPageSize)
	return offset, limit, err
}
