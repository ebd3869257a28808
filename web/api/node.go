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
	Children   []child        `json:"children"`
	ChildCount int            `json:"childCount"`
	NextOffset int            `json:"nextOffset,omitempty"`
	Revision   uint64         `json:"revision"`
}

type child struct {
	Name       string `json:"name"`
	Path       string `json:"path"`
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
	node := state.Snapshot.Tree().Node(path)
	if node == nil {
		return &store.Error{Kind: store.NotFound, Message: "there is no node at " + path, Path: path}
	}
	answer := nodeAnswer{Path: path, Props: node.Props(), Children: []child{}, ChildCount: node.Len(), Revision: state.Revision}
	for i := offset; i < node.Len(); i++ {
		if len(answer.Children) == limit {
			answer.NextOffset = i
			break
		}
		c := node.ChildAt(i)
		answer.Children = append(answer.Children, child{Name: c.Name(), Path: resolver.Join(path, c.Name()), ChildCount: c.Len()})
	}
	return writeJSON(w, answer)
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
