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

// List returns an environment's redirects that would give the same answers if they
// were imported again, in document order, and the redirecting nodes that would not.
func List(env *resolver.Resolver) (listed []Redirect, omitted []Omission) {
	index := newRuleIndex(env)
	for _, r := range index.rules {
		if reason := index.whyNotListed(r); reason != "" {
			omitted = append(omitted, Omission{Path: r.path, Reason: reason})
		} else {
			listed = append(listed, index.asListed(r.Redirect))
		}
	}
	return listed, omitted
}

// asListed returns a redirect with the target that a row needs for the same answer.
// That is where visitors are sent, if an import would make a whole URL of the path.
func (x *ruleIndex) asListed(r Redirect) Redirect {
	if isEveryHost(r.Source.Origin) || !isPath(r.Target) {
		return r
	}
	location := x.linkOf(r.Target, r.Source.Origin)
	written := FormatTarget(r.Target)
	if sameLocation(location, written, r.Source.Origin) || x.isLinkTo(location, r.Target, r.Source.Origin) {
		return r
	}
	if target, err := ParseTarget(location); err == nil {
		r.Target = target
	}
	return r
}

// prune returns the operations that delete each redirect that [List] gives and
// keep lacks. It touches only the origins that occur in keep.
func (x *ruleIndex) prune(keep map[Source]bool) (ops []store.Op) {
	origins := map[mapkey.Origin]bool{}
	for source := range keep {
		origins[source.Origin] = true
	}
	edits := queryEdits{}
	for _, r := range x.rules {
		if !origins[r.Source.Origin] || keep[r.Source] || x.whyNotListed(r) != "" {
			continue
		}
		if r.Source.hasQuery() {
			edits.drop(r)
		} else {
			ops = append(ops, store.Delete{Path: r.path})
		}
	}
	return append(ops, edits.ops(x.env.Tree())...)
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

// readsBack reports whether the redirect, written as a row, is imported with the same answer.
func (r Redirect) readsBack() bool {
	sources, err := ParseSources(r.Source.String(), nil)
	if err != nil || !slices.Equal(sources, []Source{r.Source}) {
		return false
	}
	target, err := ParseTarget(table.Trim(FormatTarget(r.Target)))
	if err != nil || (target != r.Target && target != encodeURL(r.Target)) {
		return false
	}
	return !r.Source.Matches(target) && mapkey.IsRedirectStatus(r.Status)
}
