package web

import (
	"cmp"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// spareChoices is the number of blank rows in a plugin's form.
const spareChoices = 3

// ruleEditor lays a form out beside a dry run of it. A field that is still
// empty is not complained of until the form is submitted.
func (s *Server) ruleEditor(v *visit, form ruleform.Form, submitted bool) (views.RuleEditor, error) {
	page := views.RuleEditor{Root: v.resolver.MapRoot(), Why: v.field("why")}
	page.HasHTTP = form.Path != "" && ruleform.HTTPRedirect(v.resolver, form.Path) != ""
	current, _ := form.Rebase(v.resolver)
	if current.Path != "" {
		page.Was = ruleRow(v.resolver, ruleform.Owner(v.resolver, current.Path))
	} else if host, err := v.mapNode("host"); err == nil {
		page.Was = ruleRow(v.resolver, host)
	}
	plan, problems := current.Plan(v.state.Snapshot, v.resolver)
	action := v.frame.Href("/hosts/preview")
	page.Impact = v.unforeseen(action, "What would change appears here once the fields are complete and correct.")
	if len(problems) == 0 {
		page.Preview = describeRule(plan.After, plan.Path)
		page.Preview.Changed, page.Preview.Notes = len(plan.Ops) > 0, plan.Notes
		if current.Path != "" {
			page.Preview.Was = page.Was
		}
		r, err := s.rehearse(v, policy.Change{Ops: plan.Ops})
		if refusal, ok := refused(err); ok {
			page.Refusal = refusalText(refusal)
		} else if err != nil {
			return page, err
		} else {
			page.Impact = s.foresee(v, r, action, page.Preview.Row.Example)
		}
	}
	if !submitted && !form.Edited() {
		problems = nil
	}
	fillRuleFields(&page, form, func(name ruleform.Field, value string) string {
		problem, found := problems[name]
		if !found || value == "" && !submitted && name != ruleform.FieldNode {
			return ""
		}
		page.Rival = cmp.Or(page.Rival, problem.Rule)
		return sentence(problem.Message)
	})
	return page, nil
}

func describeRule(r *resolver.Resolver, path string) views.RulePreview {
	compiled, _ := r.Rule(path)
	return views.RulePreview{Valid: true, Row: ruleRow(r, path), Props: r.Tree().Node(path).Props(), Compiled: compiled}
}

func fillRuleFields(page *views.RuleEditor, form ruleform.Form, problem func(name ruleform.Field, value string) string) {
	field := func(name ruleform.Field, value string) views.Field {
		return views.Field{Value: value, Error: problem(name, value)}
	}
	page.Path, page.SeenFriendly, page.SeenRaw = form.Path, form.SeenFriendly, form.SeenRaw
	page.Friendly, page.RawOpen = form.IsFriendly(), form.EditsRaw()
	page.KeepRest, page.AlsoHTTP = form.Friendly.KeepRest, form.AlsoHTTP

	page.URL = field(ruleform.FieldURL, form.Friendly.URL)
	page.Scope = field(ruleform.FieldScope, form.Friendly.Scope)
	page.Action = field(ruleform.FieldAction, form.Friendly.Action)
	page.Tree = field(ruleform.FieldTree, form.Friendly.Tree)
	page.Fallbacks = field(ruleform.FieldFallbacks, form.Friendly.Fallbacks)
	page.Target = field(ruleform.FieldTarget, form.Friendly.Target)
	page.Status = field(ruleform.FieldStatus, form.Friendly.Status)

	chooser, rows := form.Friendly.Chooser, form.Friendly.Chooser.Choices()
	page.Chooser = views.Chooser{
		Name: field(ruleform.FieldName, chooser.Name), Otherwise: field(ruleform.FieldOtherwise, chooser.Otherwise),
		Answer: field(ruleform.FieldAnswer, chooser.Answer), Patterns: chooser.Patterns,
		Rows: make([]views.Choice, min(len(rows)+spareChoices, ruleform.MaxChoices)),
	}
	typed := ""
	for i, row := range rows {
		page.Chooser.Rows[i], typed = views.Choice(row), row.Value+row.Target
	}
	page.Chooser.RowsError = problem(ruleform.FieldChoices, typed)

	page.Node = field(ruleform.FieldNode, form.Raw.Node)
	page.Match = field(ruleform.FieldMatch, form.Raw.Match)
	page.Internal = field(ruleform.FieldInternal, form.Raw.Internal)
	page.Redirect = field(ruleform.FieldRedirect, form.Raw.Redirect)
	page.RawStatus = field(ruleform.FieldRawStatus, form.Raw.Status)
}
