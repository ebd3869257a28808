package compare

import (
	"context"
	"fmt"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// reproducedVersion is that of the resource resolver whose answers the engine gives.
const reproducedVersion = "2.0.2"

// An explainer finds why answers differ, by putting the same question to several versions of the site.
type explainer struct {
	client  *client.Client
	version string // of the server's resolver; "" without the console

	ours     *resolver.Resolver // Waymark's, whose answers were compared
	plain    *resolver.Resolver // the same without plugins and providers
	lastSeen *resolver.Resolver // the server at the last pull or deploy; nil if there was none
	stored   *resolver.Resolver // what the server stores; nil if it could not be read
	readErr  error              // why it could not
}

// explain gives a difference its cause, its note and Waymark's trace.
func (e *explainer) explain(ctx context.Context, q question, c *Comparison) {
	_, c.Trace = q.answer(e.ours)
	c.Cause, c.Note = e.findCause(ctx, q, *c)
}

func (e *explainer) findCause(ctx context.Context, q question, c Comparison) (Cause, string) {
	ours, _ := q.answer(e.ours)
	if plain, _ := q.answer(e.plain); plain != ours {
		return Plugin, "A plugin or a provider gives Waymark's answer, and Sling runs neither. Put Waymark's gateway in front of the server, or use a plain rule."
	}
	if e.stored == nil {
		return Unknown, fmt.Sprintf("The cause is unknown, since the server's pages and rules could not be read: %v.", e.readErr)
	}
	stored, storedTrace := q.answer(e.stored)
	// A tie explains another winner, but not that there is none.
	isTie := hasStep(c.Trace, resolver.StepTie) && hasStep(storedTrace, resolver.StepTie)
	switch {
	case isTie && !strings.HasPrefix(c.Server, missingWord):
		return Tie, "This is a tie, in which a server may choose either way, and otherwise after a restart. The trace names the two: take the alias or vanity path off one of them."
	case stored != ours:
		return e.whichSideChanged(q, ours, stored)
	}
	if path := e.unpulledNode(ctx, q, c); path != "" {
		return NotPulled, fmt.Sprintf("The server has %s, which is not among the pages that a pull reads.", path)
	}
	return e.sameContentCause(q, c)
}

// whichSideChanged explains a difference that follows from what the two sides store.
func (e *explainer) whichSideChanged(q question, ours, stored string) (Cause, string) {
	if e.lastSeen == nil {
		return NotPulled, "The server stores other pages, rules or settings than Waymark has. Nothing has been pulled from it, so either side may be the newer one."
	}
	switch lastSeen, _ := q.answer(e.lastSeen); lastSeen {
	case stored:
		return NotDeployed, "Waymark has a change that the server lacks. Deploy it; a change to a page itself or to a setting has to be made on the server."
	case ours:
		return NotPulled, "This has changed on the server since the last pull. Pull it."
	default:
		return NotPulled, "This has changed both on the server and in Waymark since the last pull. Pull, and then deploy."
	}
}

// unpulledNode returns the node that the server finds where Waymark has none, if a pull leaves it out.
func (e *explainer) unpulledNode(ctx context.Context, q question, c Comparison) string {
	path, isFound := strings.CutPrefix(c.Server, foundWord)
	if !isFound || q.linkTo != "" {
		return ""
	}
	if strings.HasPrefix(path, "/") { // The console has named it.
		if _, isPulled := e.stored.Get(path); isPulled {
			return ""
		}
		return path
	}
	result, _ := e.stored.Resolve(q.request) // After an error it has no kind.
	if result.Kind != resolver.Missing {
		return ""
	}
	for _, path := range []string{strings.TrimSuffix(result.Path, result.PathInfo), result.Path} {
		if _, err := e.client.Read(ctx, path, 0); err == nil {
			return path
		}
	}
	return ""
}

// sameContentCause explains a server that stores what Waymark has, and answers otherwise.
func (e *explainer) sameContentCause(q question, c Comparison) (Cause, string) {
	const remedy = "Remove the rule, alias or vanity path on the server and write it again, or restart the resolver."
	cause := StaleResolver
	note := "The server stores what Waymark has, but its resolver has not followed. " + remedy
	switch {
	case strings.HasPrefix(c.Server, "status "):
		cause = Unknown
		note = "The server stores what Waymark has. A filter, an error or its resolver gives this status: look into the server's log."
	case e.version == "":
		note += " Without the Felix console, other settings and another version of Sling cannot be ruled out."
	case e.version != reproducedVersion:
		cause = OtherVersion
		note = fmt.Sprintf("The server stores what Waymark has, but runs version %s of the resolver, and Waymark reproduces %s. It may also be stale. %s",
			e.version, reproducedVersion, remedy)
	}
	if q.linkTo == "" && !strings.HasPrefix(e.client.URL(), q.request.Scheme+"://") {
		note += " If all " + q.request.Scheme + " URLs differ, the server ignores the header X-Forwarded-Proto."
	}
	return cause, note
}
