package policy

import (
	"context"
	"fmt"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// refuseTakeover refuses an author's change that takes a URL from a redirect rule,
// or from a page outside their grants. Package guard explains how it finds one.
func (p *Policy) refuseTakeover(ctx context.Context, rights Rights, before, after *resolver.Snapshot) error {
	takeover, err := p.guard.Find(ctx, before, after, rights.owns)
	if takeover == nil {
		return err
	}
	return errorAt(store.Forbidden, takeover.Cause.Node, takeover.Cause.Prop,
		"%s; %s", describeTakeover(takeover), takeoverRemedy(takeover))
}

// describeTakeover says who has the address, with a URL to try. The text begins
// with the quoted value, so it suits both an error and a sentence.
func describeTakeover(t *guard.Takeover) string {
	url := t.URL
	if t.Environment != resolver.DefaultEnvironment {
		url += " (in the environment " + t.Environment + ")"
	}
	var whoHasIt string
	switch {
	case t.ClaimOnly:
		whoHasIt = fmt.Sprintf("%s is claimed by %s", url, describeSource(t.Other))
	case t.Redirect:
		whoHasIt = fmt.Sprintf("%s is redirected by %s", url, describeSource(t.Other))
	default:
		whoHasIt = fmt.Sprintf("%s leads to the page %s", url, t.Other.Path)
	}
	if !t.Cause.Added {
		return fmt.Sprintf("“%s” has to stay as it is: %s, and that would change", t.Cause.Value, whoHasIt)
	}
	return fmt.Sprintf("“%s” is taken: %s", t.Cause.Value, whoHasIt)
}

// takeoverRemedy says what the author can do about a takeover.
func takeoverRemedy(t *guard.Takeover) string {
	if !t.Cause.Added {
		return "ask an admin"
	}
	if t.Cause.Prop == resolver.PropVanityPath {
		if vanity, _ := resolver.ParseVanity(t.Cause.Value); !vanity.Bound() {
			return "bind the vanity path to one of this page's hosts, or choose another"
		}
	}
	return "choose another, or ask an admin"
}

// describeSource names a source for a message. One with no Kind is a page that has
// the URL by its own name.
func describeSource(source resolver.Source) string {
	if source.Kind == "" {
		return "the page " + source.Path
	}
	return source.String()
}
