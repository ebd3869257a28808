package redirect

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/table"
)

// An Omission is a redirecting node that a list cannot hold.
type Omission struct{ Path, Reason string }

// List returns an environment's redirects that would be imported again as they
// are, in document order, and the redirecting nodes that would not.
func List(env *resolver.Resolver) (listed []Redirect, omitted []Omission) {
	index := newRuleIndex(env)
	for _, r := range index.rules {
		if reason := index.whyNotListed(r); reason != "" {
			omitted = append(omitted, Omission{Path: r.path, Reason: reason})
		} else {
			listed = append(listed, r.Redirect)
		}
	}
	return listed, omitted
}

// Prune returns the operations that delete each redirect that [List] gives and
// keep lacks. It touches only the origins that occur in keep.
func Prune(env *resolver.Resolver, keep map[Source]bool) (ops []store.Op) {
	origins := map[mapkey.Origin]bool{}
	for source := range keep {
		origins[source.Origin] = true
	}
	index := newRuleIndex(env)
	edits := queryEdits{}
	for _, r := range index.rules {
		if !origins[r.Source.Origin] || keep[r.Source] || index.whyNotListed(r) != "" {
			continue
		}
		if r.Source.hasQuery() {
			edits.drop(r)
		} else {
			ops = append(ops, store.Delete{Path: r.path})
		}
	}
	return append(ops, edits.ops(env.Tree())...)
}

// whyNotListed says why a rule cannot be a row of a list, or returns "".
func (x *ruleIndex) whyNotListed(r rule) string {
	if !r.literal {
		return "it is not a redirect from one URL to a fixed target"
	}
	if x.bySource[r.Source].path != r.path {
		return "another rule is for the same URL"
	}
	if lost := x.lostOrigins(x.env, r.Redirect); len(lost) > 0 {
		return describeLoss(x.env, r.Source, lost)
	}
	if !r.readsBack() {
		return "its source, target or status is not one that a list can give"
	}
	return ""
}

// readsBack reports whether the redirect, written as a row, is imported unchanged.
func (r Redirect) readsBack() bool {
	sources, err := ParseSources(r.Source.String(), nil)
	if err != nil || !slices.Equal(sources, []Source{r.Source}) {
		return false
	}
	target, err := ParseTarget(table.Trim(FormatTarget(r.Target)))
	if err != nil || target != r.Target {
		return false
	}
	return !r.Source.Matches(target) && mapkey.IsRedirectStatus(r.Status)
}
