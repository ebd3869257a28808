package lint

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A scope is what a run looks at: the rules and vanity paths of a survey, and
// the links of some pages.
type scope struct {
	survey *resolver.Survey
	pages  func() iter.Seq[string]
}

func wholeScope(site *resolver.Resolver) scope {
	survey := site.Survey(nil)
	return scope{survey, survey.Pages}
}

// sharedScopes are what a change can reach, seen from either side. Both sides
// must look at the same, or an old finding would seem to come or go.
func sharedScopes(ctx context.Context, before, after *resolver.Resolver) [2]scope {
	forward, backward := resolver.SurveyBoth(before, after)
	pages := sync.OnceValue(func() iter.Seq[string] {
		return slices.Values(union(ctx, forward.Pages(), backward.Pages(), forward.Served(), backward.Served()))
	})
	return [2]scope{{forward, pages}, {backward, pages}}
}

// union lists each page once, where it first comes. It stops short if ctx ends.
func union(ctx context.Context, lists ...iter.Seq[string]) (pages []string) {
	seen := map[string]bool{}
	for _, list := range lists {
		for page := range list {
			if seen[page] {
				continue
			}
			seen[page], pages = true, append(pages, page)
			if len(pages)%1024 == 0 && ctx.Err() != nil {
				return pages
			}
		}
	}
	return pages
}
