package web

import (
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// orderRule swaps a node with the sibling that it is to stand before or after.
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
	if _, err := s.apply(v, policy.Change{Message: "Move " + moved, Ops: []store.Op{store.Order{Path: parent, Names: names}}}); err != nil {
		return err
	}
	list := v.frame.Href("/hosts")
	if v.frame.Here.Path == "/hosts" {
		list = v.frame.Here.RequestURI()
	}
	return v.redirect(list, "Moved "+moved+". Order decides only between equal patterns, such as two hosts' links to one tree.")
}
