package resolver

import "strings"

// types adds the chain of a found resource, if it declares a type.
func (t *tracer) types(path string) {
	if t == nil {
		return
	}
	chain, cycle := t.resolver.DeclaredTypes(path)
	if len(chain) == 0 {
		return
	}
	step := Step{Kind: StepType, Text: "Its type is " + chain[0].Type}
	if cycle != nil {
		step.Text += ", and " + cycle.Error()
	}
	for i, link := range chain {
		text := "is a super type"
		if i == 0 {
			text = "is its own type"
		}
		if link.Path != "" {
			text += ", defined at " + link.Path
		}
		if len(link.Overrides) > 0 {
			text += ", which overrides " + strings.Join(link.Overrides, " and ")
		}
		step.Notes = append(step.Notes, Note{Subject: link.Type, Text: text})
	}
	t.add(step)
}
