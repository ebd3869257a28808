package resolver

import (
	"strings"
	"unicode/utf8"
)

// locationChanged records one step from a redirect's target to its Location
// header, unless it changes nothing.
func (t *tracer) locationChanged(text, before, after string) {
	if t != nil && before != after {
		t.add(rewriteStep(StepLocation, text, before, after))
	}
}

func (t *tracer) targetNormalized(target, normalized string) {
	if t == nil {
		return
	}
	text := "The target is a path, so Sling normalises it"
	switch {
	case !strings.HasPrefix(target, "/"):
		text = "The target is relative, so Sling puts it below the request's path"
	case strings.HasSuffix(target, "/"):
		text = "The target is a path, so Sling drops its final slash; a whole URL would keep it"
	}
	t.locationChanged(text, target, normalized)
}

func (t *tracer) queryAppended(target, withQuery string) {
	if t == nil {
		return
	}
	text := "The request's query is passed on"
	switch {
	case strings.Contains(target, "#"):
		text = "Sling appends the request's query to the fragment, where no server sees it"
	case strings.Contains(target, "?"):
		text = "Sling appends the request's query with a second “?”, which spoils the target's own"
	}
	t.locationChanged(text, target, withQuery)
}

func (t *tracer) targetMapped(target, link string) {
	t.locationChanged("The path is mapped, as a link is", target, link)
}

func (t *tracer) targetMappedAgain(once, twice string) {
	if t == nil {
		return
	}
	text := "That is still a path, so Sling maps it once more"
	if path, _ := cutQueryOrFragment(once); strings.Contains(path, "%") {
		text += ", and escapes each “%” again"
	}
	t.locationChanged(text, once, twice)
}

// location closes the trace of a redirect that the gateway would send elsewhere.
func (t *tracer) location(result Result, req Request, location string) {
	if t == nil {
		return
	}
	working, err := t.resolver.workingLocation(result, req)
	if err != nil || working == strings.TrimSuffix(location, "?") {
		return
	}
	text := "That is the Location that Sling sends"
	if utf8.RuneCountInString(location) < len(location) {
		text = "Sling escapes nothing in a URL, so what is not ASCII arrives garbled"
	}
	note := Note{Subject: working, Text: "is what Waymark's gateway and edge exports make of this target"}
	t.add(Step{Kind: StepLocation, Text: text, After: location, Notes: []Note{note}})
}
