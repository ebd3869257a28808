package hosts

import (
	"iter"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/moves"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// ruleRow describes the rule at path in plain words.
func ruleRow(env *resolver.Resolver, path string) views.RuleRow {
	summary := ruleform.Summarize(env, path)
	row := views.RuleRow{
		Path:     path,
		Origin:   summary.Origin,
		Requests: summary.Requests,
		Pattern:  summary.Pattern,
		Does:     summary.Does,
		Targets:  summary.Targets,
		Status:   summary.Status,
		Example:  summary.Example,
		Plugin:   summary.Plugin,
		Fault:    console.ErrorText(summary.Err),
	}
	for _, choice := range summary.Choices {
		row.Choices = append(row.Choices, views.Choice(choice))
	}
	return row
}

// listedRow is ruleRow with the rule's place in a list: its depth, and the
// siblings that it can be swapped with.
func listedRow(env *resolver.Resolver, item ruleform.Item) views.RuleRow {
	row := ruleRow(env, item.Path())
	row.Depth = item.Depth
	row.Previous = item.Sibling(-1)
	row.Next = item.Sibling(1)
	return row
}

// listedRows returns the rows of the rules from start up to end, and counts all the rules.
func listedRows(env *resolver.Resolver, rules iter.Seq[ruleform.Item], start, end int) ([]views.RuleRow, int) {
	var rows []views.RuleRow
	total := 0
	for rule := range rules {
		if start <= total && total < end {
			rows = append(rows, listedRow(env, rule))
		}
		total++
	}
	return rows, total
}

// PointersAt finds the rules, vanity paths and checks that lead to a page or a
// rule, or to one below it.
func PointersAt(r *console.Request, path string) views.Pointers {
	found := moves.ReferencesTo(r.State.Snapshot, r.Resolver, path)
	pointers := views.Pointers{Vanities: found.Vanities, Checks: found.Checks}
	for _, rule := range found.Rules {
		pointers.Rules = append(pointers.Rules, ruleRow(r.Resolver, rule))
	}
	return pointers
}
