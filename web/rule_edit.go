package web

import (
	"cmp"
	"fmt"
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/ruleform"
)

func (s *Server) showRule(v *visit) error {
	path, err := v.mapNode("path")
	if err != nil {
		return err
	}
	form := ruleform.Open(v.resolver, path)
	v.frame.History = s.recentHistory(v, path)
	if !v.frame.Admin {
		return v.render(views.RulePage(describeRule(v.resolver, form.Path)))
	}
	page, err := s.ruleEditor(v, form, false)
	if err != nil {
		return err
	}
	return v.render(page)
}

func (s *Server) showNewRule(v *visit) error {
	form := ruleform.Blank()
	if v.field("host") != "" {
		host, err := v.mapNode("host")
		if err != nil {
			return err
		}
		form = ruleform.BlankBelow(v.resolver, host)
	}
	page, err := s.ruleEditor(v, form, false)
	if err != nil {
		return err
	}
	return v.render(page)
}

// previewRule answers the typing. Without script it answers with the whole
// form as it was posted, so that a stale one is still noticed when it is saved.
func (s *Server) previewRule(v *visit) error {
	form := ruleform.Parse(v.r.Form)
	if v.wantsWholeImpact() {
		current, _ := form.Rebase(v.resolver)
		plan, problems := current.Plan(v.state.Snapshot, v.resolver)
		if len(problems) > 0 {
			return s.showRefusedRule(v, form, http.StatusUnprocessableEntity, "")
		}
		return s.showWholeImpact(v, s.rehearser(v, policy.Change{Ops: plan.Ops}))
	}
	page, err := s.ruleEditor(v, form, false)
	if err != nil {
		return err
	}
	if v.live() {
		return v.render(views.RuleCheck(page))
	}
	return v.render(page)
}

func (s *Server) saveRule(v *visit) error {
	posted := ruleform.Parse(v.r.Form)
	form, stale := posted.Rebase(v.resolver)
	if stale && (posted.Edited() || form.Path == "") {
		return s.showRuleConflict(v, form, s.lastChangeOf(posted.Path))
	}
	plan, problems := form.Plan(v.state.Snapshot, v.resolver)
	if len(problems) > 0 {
		return s.showRefusedRule(v, form, http.StatusUnprocessableEntity, "")
	}
	if len(plan.Ops) == 0 {
		return v.redirect(v.hostHref(v.resolver, plan.Path), "Nothing was changed.")
	}
	name := ruleRow(plan.After, plan.Path).Requests
	// The form's own node is fresh, and the plan was made on the visit's revision.
	_, err := s.save(v, policy.Change{Message: v.field("why"), Base: &v.state.Revision, Ops: plan.Ops})
	if refusal, ok := refused(err); ok {
		return s.showRefusedRule(v, form, statusOf(err), refusalText(refusal))
	} else if err != nil {
		return err
	}
	return v.redirect(v.hostHref(plan.After, plan.Path), fmt.Sprintf("The rule for %.200s is saved.", name))
}

func (s *Server) showRefusedRule(v *visit, form ruleform.Form, status int, refusal string) error {
	page, err := s.ruleEditor(v, form, true)
	if err != nil {
		return err
	}
	page.Refusal = cmp.Or(refusal, page.Refusal)
	return v.renderStatus(status, page)
}

// showRuleConflict shows both versions beside a form that is ready to be saved again.
func (s *Server) showRuleConflict(v *visit, form ruleform.Form, message string) error {
	page, err := s.ruleEditor(v, form, true)
	if err != nil {
		return err
	}
	page.Conflict = &views.Conflict{Message: message}
	if page.Preview.Valid {
		page.Conflict.Yours = page.Preview.Props
		if form.Path != "" {
			page.Conflict.Theirs = v.resolver.Tree().Node(form.Path).Props()
		}
	}
	return v.renderStatus(http.StatusConflict, page)
}

// lastChangeOf says who last changed a node.
func (s *Server) lastChangeOf(path string) string {
	done := "changed"
	if s.store.State().Snapshot.Tree().Node(path) == nil {
		done = "moved or deleted"
	}
	revisions, err := s.store.Revisions(store.HistoryQuery{Path: path, Limit: 1})
	if err != nil || len(revisions) == 0 {
		return fmt.Sprintf("%s was %s after you opened it.", path, done)
	}
	return fmt.Sprintf("%s was %s by %s in revision %d.", path, done, revisions[0].Author, revisions[0].Number)
}
