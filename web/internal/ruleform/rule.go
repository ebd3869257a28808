package ruleform

import (
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// A coverage is the requests that a rule is for: one URL, or everything below one.
type coverage struct {
	origin mapkey.Origin
	path   string // decoded; unless exact, it has no trailing slash, so it is "" for a whole host
	exact  bool   // just this URL
}

func (c coverage) isWholeHost() bool { return c.path == "" }

// url returns the URL as the form shows it, with no slash added.
func (c coverage) url() string { return c.origin.String() + mapkey.EscapePath(c.path) }

// probeName is a path segment that no rule is likely to single out.
const probeName = "any-page"

// probe returns a typical request, which a rule with this coverage has to win.
func (c coverage) probe() resolver.Request {
	if c.exact {
		return c.origin.Request(c.path)
	}
	return c.origin.Request(c.path + "/" + probeName)
}

// A plainRule is a rule that the plain fields can express. It either serves
// pages from trees, or redirects to a target.
type plainRule struct {
	coverage

	trees []string // repository paths, in the order in which they are tried

	target   string
	status   int
	keepRest bool // the rest of the request's path is appended to the target
}

func (rule plainRule) serves() bool { return len(rule.trees) > 0 }

func (rule plainRule) equal(other plainRule) bool {
	sameRedirect := rule.target == other.target && rule.status == other.status && rule.keepRest == other.keepRest
	return rule.coverage == other.coverage && slices.Equal(rule.trees, other.trees) && sameRedirect
}

// url returns what the field "Requests to" shows.
func (rule plainRule) url() string {
	servesTree := rule.serves() && !rule.exact
	if servesTree || rule.isWholeHost() {
		return rule.coverage.url() + "/"
	}
	return rule.coverage.url()
}

// fields undoes [PlainFields.parse].
func (rule plainRule) fields() PlainFields {
	f := blankFriendly(rule.url())
	if rule.exact {
		f.Scope = Exact
	}
	if rule.serves() {
		f.Tree = rule.trees[0]
		f.Fallbacks = strings.Join(rule.trees[1:], "\n")
		return f
	}
	f.Action = Redirect
	f.Target = rule.target
	f.Status = strconv.Itoa(rule.status)
	f.KeepRest = rule.keepRest || rule.exact // For one URL the box has no effect, and keeps its default.
	return f
}
