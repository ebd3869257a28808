package web

import (
	"fmt"
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const rulesPerDeletion = 10

func (s *Server) confirmRuleDeletion(v *visit) error {
	return s.showRuleDeletion(v, http.StatusOK, "")
}

func (s *Server) showRuleDeletion(v *visit, status int, refusal string) error {
	path, err := v.mapNode("path")
	if err != nil {
		return err
	}
	outcome, err := s.apply(v, policy.Change{DryRun: true, Ops: []store.Op{store.Delete{Path: path}}})
	if err != nil {
		return err
	}
	after, err := outcome.After.Resolver(v.resolver.Name())
	if err != nil {
		return err
	}
	page := views.RuleDeletion{Rule: ruleRow(v.resolver, path), Refusal: refusal, Why: v.field("why"), Revision: v.state.Revision}
	page.Below, page.Total = ruleRows(v.resolver, ruleform.Rules(v.resolver, path, ruleform.Search{}), 0, rulesPerDeletion)
	page.Trial = tryWithChange(v.resolver, after, "", page.Rule)
	return v.renderStatus(status, page)
}

func (s *Server) deleteRule(v *visit) error {
	path, err := v.mapNode("path")
	if err != nil {
		return err
	}
	base, err := v.base()
	if err != nil {
		return err
	}
	_, err = s.apply(v, policy.Change{Message: v.field("why"), Base: base, Ops: []store.Op{store.Delete{Path: path}}})
	if refusal, ok := refused(err); ok {
		return s.showRuleDeletion(v, statusOf(err), sentence(refusal.Message))
	} else if err != nil {
		return err
	}
	list := v.frame.Href("/hosts")
	if ruleform.HostOf(v.resolver, path) != path {
		list = v.hostHref(v.resolver, path)
	}
	return v.redirect(list, fmt.Sprintf("The rule for %.200s is deleted.", ruleRow(v.resolver, path).Requests))
}
