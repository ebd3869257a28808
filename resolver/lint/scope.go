package lint

import (
	"context"
	"iter"
	"maps"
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
func sharedScopes(ctx context.Context, before, after *resolver.Resolver) (old, now scope) {
	forward, backward := resolver.SurveyBoth(before, after)
	pages := sync.OnceValue(func() iter.Seq[string] {
		all := map[string]bool{}
		for _, list := range [...]iter.Seq[string]{forward.Pages(), backward.Pages(), forward.Served(), backward.Served()} {
			for page := range list {
				if all[page] = true; len(all)%1024 == 0 && ctx.Err() != nil {
					break
				}
			}
		}
		return slices.Values(slices.Sorted(maps.Keys(all)))
	})
	return scope{forward, pages}, scope{backward, pages}
}
