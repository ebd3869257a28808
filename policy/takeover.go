package policy

import (
	"fmt"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// refusal is the error for an author's takeover.
func refusal(t *guard.Takeover) error {
	return errorAt(store.Forbidden, t.Cause.Carrier, t.Cause.Prop, "%s; %s", describe(t), advise(t))
}

// describe says who has the address now, with a URL to try.
func describe(t *guard.Takeover) string {
	url := t.URL
	if t.Environment != resolver.DefaultEnvironment {
		url += " (in the environment " + t.Environment + ")"
	}
	var fact string
	switch {
	case t.Dormant:
		fact = fmt.Sprintf("%s is claimed by %s", url, name(t.Other))
	case t.Redirect:
		fact = fmt.Sprintf("%s is redirected by %s", url, name(t.Other))
	default:
		fact = fmt.Sprintf("%s leads to the page %s", url, t.Other.Path)
	}
	if !t.Cause.Added {
		return fmt.Sprintf("“%s” has to stay as it is: %s, and that would change", t.Cause.Value, fact)
	}
	return fmt.Sprintf("“%s” is taken: %s", t.Cause.Value, fact)
}

func advise(t *guard.Takeover) string {
	if !t.Cause.Added {
		return "ask an admin"
	}
	if vanity, _ := resolver.ParseVanity(t.Cause.Value); t.Cause.Prop == resolver.PropVanityPath && !vanity.Bound() {
		return "bind the vanity path to one of this page's hosts, or choose another"
	}
	return "choose another, or ask an admin"
}

// name is for a source that may be a page by its own name, which has no kind.
func name(source resolver.Source) string {
	if source.Kind == "" {
		return "the page " + source.Path
	}
	return source.String()
}
