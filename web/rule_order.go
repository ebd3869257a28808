package web

import (
	"fmt"
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// orderRule swaps a node with the sibling that it is to stand before or after.
// A press in the list saves at once, unless that would change a URL or a link.
func (s *Server) orderRule(v *visit) error {
	path, err := v.mapNode("path")
	if err != nil {
		return err
	}
	parent, name := resolver.Split(path)
	way, names := "up", []string{name, v.r.Form.Get("before")}
	if after := v.r.Form.Get("after"); after != "" {
		way, names = "down", []string{after, name}
	}
	moved := fmt.Sprintf("%.200s %s", ruleRow(v.resolver, path).Requests, way)
	list := v.frame.Href("/hosts")
	if v.frame.Here.Path == "/hosts" {
		list = v.frame.Here.RequestURI()
	}
	p := proposal{
		Title:  "Move " + moved,
		Change: policy.Change{Message: "Move " + moved, Ops: []store.Op{store.Order{Path: parent, Names: names}}},
		Back:   list,
		Done:   list,
		Flash:  "Moved " + moved + ". Order decides only between equal patterns, such as two hosts' links to one tree.",
	}
	if fromList := v.r.Method == http.MethodPost && !v.r.URL.Query().Has("path"); fromList {
		r, err := s.rehearse(v, p.Change)
		if err != nil {
			return err
		}
		if !s.foresee(v, r, "", "").Harmless() {
			return v.redirect(v.frame.Href("/hosts/order", "path", path, "before", v.r.Form.Get("before"), "after", v.r.Form.Get("after")), "")
		}
	}
	return s.review(v, p)
}
