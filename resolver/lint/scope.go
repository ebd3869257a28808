package lint

import (
	"context"
	"iter"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A scope is the part of an environment that a run looks at.
type scope struct {
	survey *resolver.Survey // the rules and vanity paths
	pages  iter.Seq[string] // the pages whose links are followed
	// other is the version with which the findings will be compared. It has the
	// same settings and dispatcher module. It is nil if the run looks at everything.
	other *resolver.Resolver
}

func wholeScope(site *resolver.Resolver) scope {
	survey := site.Survey(nil)
	return scope{survey: survey, pages: survey.Pages()}
}

// changeScopes returns what a change can affect, for the run before it and the
// run after it. Both must look at the same things, or an old finding would seem
// to come or go.
func changeScopes(ctx context.Context, before, after *resolver.Resolver) (beforeScope, afterScope scope) {
	forward, backward := resolver.SurveyBoth(before, after)
	// A link can break because it changes, or because the answer to its URL does.
	kept := sync.OnceValue(func() []string {
		return union(ctx, forward.Kept().Pages(), forward.Kept().Served(), backward.Kept().Served())
	})
	return scopeOfVersion(forward, after, kept), scopeOfVersion(backward, before, kept)
}

// scopeOfVersion returns the scope of one version. Its pages are the affected ones that both
// have, and then those that the other lacks.
func scopeOfVersion(survey *resolver.Survey, other *resolver.Resolver, kept func() []string) scope {
	pages := func(yield func(string) bool) {
		for _, page := range kept() {
			if !yield(page) {
				return
			}
		}
		survey.OwnPages()(yield)
	}
	return scope{survey: survey, pages: pages, other: other}
}

// union lists each page once, where it first comes. It stops short if ctx ends.
func union(ctx context.Context, lists ...iter.Seq[string]) []string {
	const checkEvery = 1024
	var pages []string
	seen := map[string]bool{}
	for _, list := range lists {
		for page := range list {
			if seen[page] {
				continue
			}
			seen[page] = true
			pages = append(pages, page)
			if len(pages)%checkEvery == 0 && ctx.Err() != nil {
				return pages
			}
		}
	}
	return pages
}
