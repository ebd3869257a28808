package resolver

import "fmt"

// plugin records that an entry's plugin was asked, with the reason that it gave.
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

// provided records that a provider has a path or, if provider is "", that the
// path leads to a provider's root.
func (t *tracer) provided(path string, found foundPath, provider string) {
	if t == nil {
		return
	}
	step := Step{
		Kind:    StepProvider,
		Text:    "That path leads to a mount",
		Before:  path,
		Matched: Span{0, len(found.path)},
	}
	if provider != "" {
		step.Text = "The provider " + provider + " has that path"
	}
	// A walk whose aliases led to the provider has not failed after all, so this
	// step takes its place.
	last := t.steps[len(t.steps)-1]
	if last.Kind == StepNotFound && last.Before != path && len(last.Notes) > 0 {
		step.Notes = last.Notes
		t.steps = t.steps[:len(t.steps)-1]
	}
	t.add(step)
}

// notProvided replaces the step in which the tree found a resource that a provider hides.
func (t *tracer) notProvided(path, provider string) {
	if t != nil {
		text := "The provider " + provider + " lacks that path"
		t.steps[len(t.steps)-1] = Step{Kind: StepNotFound, Text: text, Before: path}
	}
}
