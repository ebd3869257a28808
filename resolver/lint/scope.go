package lint

import (
	"context"
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A scope is the pages whose links, and the vanity keys whose claims, a run
// looks at. Each is worked out by the pass that first needs it.
type scope struct {
	pages, vanityKeys func() iter.Seq[string]
}

func wholeScope(site *resolver.Resolver) scope {
	keys := func(yield func(string) bool) {
		previous := ""
		for v := range site.Tree().Vanities() {
			if v.Key != previous && !yield(v.Key) {
				return
			}
			previous = v.Key
		}
	}
	return scope{site.Survey(nil).Pages, func() iter.Seq[string] { return keys }}
}

// sharedScope is what a change can reach, seen from either side. Both sides must
// look at the same, or an old finding would seem to come or go.
func sharedScope(ctx context.Context, before, after *resolver.Resolver) scope {
	forward, backward := before.Survey(after), after.Survey(before)
	union := func(lists ...iter.Seq[string]) func() iter.Seq[string] {
		return sync.OnceValue(func() iter.Seq[string] {
			all := map[string]bool{}
			for _, list := range lists {
				for item := range list {
					if all[item] = true; len(all)%1024 == 0 && ctx.Err() != nil {
						break
					}
				}
			}
			return slices.Values(slices.Sorted(maps.Keys(all)))
		})
	}
	return scope{
		pages:      union(forward.Pages(), backward.Pages(), forward.Served(), backward.Served()),
		vanityKeys: union(keysAtRisk(before, forward), keysAtRisk(after, backward)),
	}
}

// keysAtRisk yields the keys that pages touch, or that a changed rule could take
// on some host where they matter.
func keysAtRisk(site *resolver.Resolver, survey *resolver.Survey) iter.Seq[string] {
	return func(yield func(string) bool) {
		byName := sync.OnceValue(func() map[string][]resolver.Request { return hostsByFirstName(site) })
		for v, touched := range survey.Vanities() {
			affected := func(host resolver.Request) bool { return survey.Affects(withPath(host, v.Key)) }
			switch {
			case touched:
			case v.Bound():
				host, err := resolver.ParseRequest(v.Origin())
				touched = err == nil && affected(host)
			default:
				touched = slices.ContainsFunc(site.Servers(v.Target), affected) || slices.ContainsFunc(byName()[firstName(v.Key)], affected)
			}
			if touched && !yield(v.Key) {
				return
			}
		}
	}
}
