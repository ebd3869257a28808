package resolver

import "fmt"

func (t *tracer) plugin(e *entry, why string, answers bool) {
	if t == nil || t.looping {
		return
	}
	_, label := t.name(e.source)
	text := fmt.Sprintf("The %s plugin of %s is asked, and passes", e.plugin.name, label)
	if answers {
		text = fmt.Sprintf("The %s plugin of %s is asked, and answers", e.plugin.name, label)
	}
	if why != "" {
		text += ": " + why
	}
	t.add(Step{Kind: StepPlugin, Text: text, Label: label, Source: e.source})
}

func (t *tracer) provided(path string, found foundPath, provider string) {
	if t == nil {
		return
	}
	step := Step{Kind: StepProvider, Text: "That path leads to a mount", Before: path, Matched: Span{0, len(found.path)}}
	if provider != "" {
		step.Text = "The provider " + provider + " has that path"
	}
	// A walk that ended at the mount has not failed after all.
	if last := len(t.steps) - 1; t.steps[last].Kind == StepNotFound && t.steps[last].Before != path && len(t.steps[last].Notes) > 0 {
		step.Notes, t.steps = t.steps[last].Notes, t.steps[:last]
	}
	t.add(step)
}
