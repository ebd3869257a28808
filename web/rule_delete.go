package web

import (
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const rulesPerDeletion = 10

func (s *Server) deleteRule(v *visit) error {
	path, err := v.mapNode("path")
	if err != nil {
		return err
	}
	page := views.RuleDeletion{Rule: ruleRow(v.resolver, path), KeepHTTP: v.field("http") == "keep", Pointers: v.pointersAt(path)}
	page.Below, page.Total = ruleRows(v.resolver, ruleform.Rules(v.resolver, path, ruleform.Search{}), 0, rulesPerDeletion)
	ops := []store.Op{store.Delete{Path: path}}
	if twin := ruleform.HTTPRedirect(v.resolver, path); twin != "" {
		if page.HTTP = ruleRow(v.resolver, twin); !page.KeepHTTP {
			ops = append(ops, store.Delete{Path: twin})
		}
	}
	list := v.frame.Href("/hosts")
	if ruleform.HostOf(v.resolver, path) != path {
		list = v.hostHref(v.resolver, path)
	}
	return s.review(v, proposal{
		Title: "Delete a rule", Change: policy.Change{Ops: ops}, Intro: page.Intro(v.frame),
		Back: v.frame.Href("/hosts/edit", "path", path), Done: list,
		Flash: fmt.Sprintf("The rule for %.200s is deleted.", page.Rule.Requests), Deletes: true,
	})
}
