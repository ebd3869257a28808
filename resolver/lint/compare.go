package lint

import (
	"context"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/parallel"
)

// Changes are the findings that a change brings and removes. One that is the
// same in several environments is listed once.
type Changes struct {
	Appeared []Finding `json:"appeared"`
	Gone     []Finding `json:"gone"`
}

// Errors returns the findings of severity Error that appeared.
func (c Changes) Errors() []Finding {
	return slices.DeleteFunc(slices.Clone(c.Appeared), func(f Finding) bool { return f.Severity != Error })
}

// Compare returns how the findings differ from before to after, in the
// environments with exactly these names, or else in all. A finding whose node has
// only moved is the same finding. If ctx ends first, it returns only ctx's error.
func Compare(ctx context.Context, before, after *resolver.Snapshot, environments ...string) (Changes, error) {
	var had, has []Finding
	if len(environments) == 0 {
		environments = slices.Concat(before.Environments(), after.Environments())
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(environments))) {
		if before.Tree() != after.Tree() {
			found, err := runBoth(ctx, named(before, name), named(after, name))
			if err != nil {
				return Changes{}, err
			}
			had, has = append(had, found[0]...), append(has, found[1]...)
		}
	}
	if err := ctx.Err(); err != nil {
		return Changes{}, err
	}
	return Changes{Appeared: without(has, had, before, after), Gone: without(had, has, after, before)}, nil
}

// named returns the environment with exactly this name, or nil.
func named(snapshot *resolver.Snapshot, name string) *resolver.Resolver {
	if site, err := snapshot.Resolver(name); err == nil && site.Name() == name {
		return site
	}
	return nil
}

// runBoth looks at the same part of both versions of an environment. Either may be nil.
func runBoth(ctx context.Context, before, after *resolver.Resolver) (found [2][]Finding, err error) {
	sides := [2]*resolver.Resolver{before, after}
	runSide := func(i int) ([]Finding, error) { return Run(ctx, sides[i]) }
	if sameSettings(before, after) {
		scopes := sharedScopes(ctx, before, after)
		runSide = func(i int) ([]Finding, error) { return run(ctx, sides[i], sides[1-i], scopes[i]) }
	}
	err = parallel.Run(len(sides), func(i int) (err error) {
		if sides[i] != nil {
			found[i], err = runSide(i)
		}
		return err
	})
	return found, err
}

func sameSettings(a, b *resolver.Resolver) bool {
	if a == nil || b == nil {
		return false
	}
	path := resolver.Join(resolver.EnvironmentsPath, a.Name())
	return a.Tree().Node(path).Props() == b.Tree().Node(path).Props()
}

// An identity is what a finding keeps from one version of a site to the next.
type identity struct {
	code                             Code
	environment, path, other, detail string
}

// identify leaves out the paths that the site on the other side lacks, as they
// may have moved.
func identify(f Finding, otherSide *resolver.Snapshot) identity {
	kept := func(path string) string {
		if otherSide.Tree().Node(path) == nil {
			return ""
		}
		return path
	}
	id := identity{f.Code, f.Environment, kept(f.Path), kept(f.Other), f.Detail}
	switch f.Code {
	case BrokenLink:
		id.path = "" // it is only the first of its group
	case AliasConflict, VanityConflict:
		id.path, id.other = min(id.path, id.other), max(id.path, id.other) // whichever wins
	}
	return id
}

// without returns the findings of ours that have no counterpart among theirs.
func without(ours, theirs []Finding, theirSide, ourSide *resolver.Snapshot) []Finding {
	counterparts := map[identity]int{}
	for _, f := range theirs {
		counterparts[identify(f, ourSide)]++
	}
	left, listed := []Finding{}, map[identity]bool{}
	for _, f := range ours {
		id, anywhere := identify(f, theirSide), identity{f.Code, "", f.Path, f.Other, f.Detail}
		if counterparts[id]--; counterparts[id] < 0 && !listed[anywhere] {
			left, listed[anywhere] = append(left, f), true
		}
	}
	slices.SortStableFunc(left, compareFindings)
	return left
}
