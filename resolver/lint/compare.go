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
//
// It follows only the links that the change affects up to their first answer. So a
// broken link appears even if others had its cause before, and a link that is
// redirected away from its page is not judged anew when only the redirect's end changes.
func Compare(ctx context.Context, before, after *resolver.Snapshot, environments ...string) (Changes, error) {
	if len(environments) == 0 {
		environments = slices.Concat(before.Environments(), after.Environments())
	}
	var oldFindings, newFindings []Finding
	if before.Tree() != after.Tree() {
		for _, name := range slices.Compact(slices.Sorted(slices.Values(environments))) {
			had, has, err := runBoth(ctx, environmentNamed(before, name), environmentNamed(after, name))
			if err != nil {
				return Changes{}, err
			}
			oldFindings = append(oldFindings, had...)
			newFindings = append(newFindings, has...)
		}
	}
	if err := ctx.Err(); err != nil {
		return Changes{}, err
	}
	oldVersion := version{before.Tree(), oldFindings}
	newVersion := version{after.Tree(), newFindings}
	return Changes{
		Appeared: mergeByCause(newVersion.without(oldVersion)),
		Gone:     mergeByCause(oldVersion.without(newVersion)),
	}, nil
}

// environmentNamed returns the environment with exactly this name, or nil.
func environmentNamed(snapshot *resolver.Snapshot, name string) *resolver.Resolver {
	site, err := snapshot.Resolver(name)
	if err != nil || site.Name() != name {
		return nil
	}
	return site
}

// runBoth returns the findings in the same part of two versions of an
// environment. Either may be nil, and then has none.
func runBoth(ctx context.Context, before, after *resolver.Resolver) (had, has []Finding, err error) {
	sites := [2]*resolver.Resolver{before, after}
	var scopes [2]scope
	onlyAffected := haveSameSettings(before, after) && haveSameModule(before, after)
	if onlyAffected {
		scopes[0], scopes[1] = changeScopes(ctx, before, after)
	}
	var findings [2][]Finding
	err = parallel.Run(len(sites), func(i int) (err error) {
		if onlyAffected {
			findings[i], err = runWithin(ctx, sites[i], scopes[i])
		} else if sites[i] != nil {
			findings[i], err = runWithin(ctx, sites[i], wholeScope(sites[i]))
		}
		return err
	})
	return findings[0], findings[1], err
}

// haveSameSettings reports false if either version is nil.
func haveSameSettings(a, b *resolver.Resolver) bool {
	if a == nil || b == nil {
		return false
	}
	path := resolver.Join(resolver.EnvironmentsPath, a.Name())
	return a.Tree().Node(path).Props() == b.Tree().Node(path).Props()
}

// haveSameModule reports whether both have the same dispatcher module, or none.
func haveSameModule(a, b *resolver.Resolver) bool {
	root := a.DispatcherRoot()
	return root == b.DispatcherRoot() && (root == "" || a.Tree().Node(root) == b.Tree().Node(root))
}

// A version is a site before or after a change, with its findings.
type version struct {
	tree     *resolver.Tree
	findings []Finding
}

// without returns the findings of v that have no counterpart in other. It never returns nil.
func (v version) without(other version) []Finding {
	left := []Finding{}
	listed := map[Finding]bool{}
	for _, f := range v.unpaired(other) {
		inAnyEnvironment := Finding{
			Code: f.Code, Severity: f.Severity, Detail: f.Detail,
			Path: f.Path, Line: f.Line, Other: f.Other, OtherLine: f.OtherLine,
		}
		if !listed[inAnyEnvironment] {
			listed[inAnyEnvironment] = true
			left = append(left, f)
		}
	}
	slices.SortStableFunc(left, compareFindings)
	return left
}

// unpaired pairs the findings of two versions by their identities, and returns those of v
// that are left. Where several have one identity, those that blame the same line go first.
func (v version) unpaired(other version) []Finding {
	type blame struct {
		identity
		line int
	}
	single := map[identity]int{} // how many of other's findings have no partner yet
	singleByLine := map[blame]int{}
	otherLines := &moduleLines{tree: other.tree}
	for _, f := range other.findings {
		id := identify(f, otherLines, v.tree)
		single[id]++
		singleByLine[blame{id, f.OtherLine}]++
	}

	ownLines := &moduleLines{tree: v.tree}
	left := slices.DeleteFunc(slices.Clone(v.findings), func(f Finding) bool {
		id := identify(f, ownLines, other.tree)
		return take(singleByLine, blame{id, f.OtherLine}) && take(single, id)
	})
	return slices.DeleteFunc(left, func(f Finding) bool { return take(single, identify(f, ownLines, other.tree)) })
}

// take lowers a count by one, and reports false if it was zero.
func take[K comparable](counts map[K]int, key K) bool {
	if counts[key] == 0 {
		return false
	}
	counts[key]--
	return true
}

// An identity is what a finding keeps from one version of a site to the next.
// That is the text of its line, and not the line's number.
type identity struct {
	severity                         Severity
	code                             Code
	environment, path, other, detail string
	line                             string
}

// identify returns a finding's identity. It leaves out the paths that the other
// version's tree lacks, since their nodes may have moved.
func identify(f Finding, lines *moduleLines, otherTree *resolver.Tree) identity {
	id := identity{severity: f.Severity, code: f.Code, environment: f.Environment, detail: f.Detail}
	if f.Line > 0 {
		id.line = lines.lineText(resolver.Source{Path: f.Path, Line: f.Line})
	}
	if otherTree.Node(f.Path) != nil {
		id.path = f.Path
	}
	if otherTree.Node(f.Other) != nil {
		id.other = f.Other
	}
	switch f.Code {
	case BrokenLink:
		id.path = "" // The page is only the first of a group.
	case AliasConflict, VanityConflict:
		// It is the same conflict whichever page wins.
		if id.path > id.other {
			id.path, id.other = id.other, id.path
		}
	}
	return id
}
