package guard

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
)

// A tieFinder looks for the ties that a change makes: two pages with one alias, or
// with one vanity path of equal order. A real server picks either of them.
//
// It skips a new value's tie with somebody else's page, which is a takeover and
// is better explained as one.
type tieFinder struct {
	before, after *resolver.Tree
	owns          func(path string) bool
}

// find returns the first new tie, or nil. It reads each folder and each vanity key once.
func (f tieFinder) find(causes []Cause) *Takeover {
	claimants := map[string]map[string][]string{} // by folder
	tiesByKey := map[string][]vanityTie{}
	for _, cause := range causes {
		var tie *Takeover
		if cause.isAlias() {
			folder := cause.pageParent()
			if claimants[folder] == nil {
				claimants[folder] = aliasClaimants(f.after, folder)
			}
			tie = f.aliasTie(cause, claimants[folder][cause.Value])
		} else if vanity, ok := resolver.ParseVanity(cause.Value); ok {
			if _, known := tiesByKey[vanity.Key]; !known {
				tiesByKey[vanity.Key] = newVanityTies(f.before.VanitiesAt(vanity.Key), f.after.VanitiesAt(vanity.Key))
			}
			tie = f.vanityTie(cause, vanity, tiesByKey[vanity.Key])
		}
		if tie != nil {
			tie.Kind = Tie
			tie.Cause = cause
			tie.Environment = resolver.DefaultEnvironment
			return tie
		}
	}
	return nil
}

// aliasClaimants returns the paths of a folder's children, by the aliases that they claim.
func aliasClaimants(tree *resolver.Tree, folder string) map[string][]string {
	claimants := map[string][]string{}
	for child := range tree.Node(folder).Children() {
		for _, alias := range child.Aliases() {
			claimants[alias] = append(claimants[alias], resolver.Join(folder, child.Name()))
		}
	}
	return claimants
}

// aliasTie returns the tie that a cause makes with another of the alias's claimants, or nil.
func (f tieFinder) aliasTie(cause Cause, claimants []string) *Takeover {
	page := ContainingPage(cause.Node)
	if !cause.Added || slices.Contains(f.before.Node(page).Aliases(), cause.Value) {
		return nil
	}
	for _, other := range claimants {
		if other != page && f.owns(other) {
			return &Takeover{Other: resolver.Source{Kind: resolver.FromAlias, Path: other, Text: cause.Value}}
		}
	}
	return nil
}

// vanityTie returns the one of a key's new ties that a cause accounts for, or nil.
func (f tieFinder) vanityTie(cause Cause, vanity resolver.Vanity, ties []vanityTie) *Takeover {
	for _, tie := range ties {
		if tie[0].Prefix != vanity.Prefix {
			continue
		}
		for _, other := range tie {
			if other.Carrier != cause.Node && (!cause.Added || f.owns(other.Target)) {
				return &Takeover{
					URL:   Request(cmp.Or(vanity.Origin(), LocalOrigin), vanity.Key).URL(),
					Other: resolver.Source{Kind: resolver.FromVanity, Path: other.Target, Text: other.Value},
				}
			}
		}
	}
	return nil
}

// A vanityTie is the claims to one key that have the same rank, but not the same answer.
type vanityTie []resolver.Vanity

// A rank is all that Sling sorts the claims to one key by.
type rank struct {
	hosts string
	order int64
}

// newVanityTies takes the claims to one key. It returns the ties that a change
// makes, brings another page into, or uncovers by removing a claim of higher order.
func newVanityTies(before, after []resolver.Vanity) []vanityTie {
	oldGroups, oldTop := groupByRank(before)
	newGroups, newTop := groupByRank(after)
	var ties []vanityTie
	for _, claim := range after {
		at := rank{hosts: claim.Prefix, order: claim.Order}
		group := newGroups[at]
		delete(newGroups, at) // Each group is judged at its first claim.
		if !answersDiffer(group) {
			continue
		}
		uncovered := at.order == newTop[at.hosts] && at.order != oldTop[at.hosts]
		if uncovered || !answersDiffer(oldGroups[at]) || gainsPage(oldGroups[at], group) {
			ties = append(ties, group)
		}
	}
	return ties
}

// groupByRank returns the claims by their rank, and the highest order for each set of hosts.
func groupByRank(claims []resolver.Vanity) (groups map[rank][]resolver.Vanity, top map[string]int64) {
	groups = map[rank][]resolver.Vanity{}
	top = map[string]int64{}
	for _, claim := range claims {
		at := rank{hosts: claim.Prefix, order: claim.Order}
		groups[at] = append(groups[at], claim)
		if highest, ok := top[at.hosts]; !ok || at.order > highest {
			top[at.hosts] = at.order
		}
	}
	return groups, top
}

// answersDiffer reports whether it matters which of the claims wins. Even one page
// can tie with itself, if its node redirects and its jcr:content does not.
func answersDiffer(claims []resolver.Vanity) bool {
	return slices.ContainsFunc(claims, func(claim resolver.Vanity) bool {
		first := claims[0]
		statusDiffers := claim.Redirect && claim.Status != first.Status
		return claim.Target != first.Target || claim.Redirect != first.Redirect || statusDiffers
	})
}

func gainsPage(before, after []resolver.Vanity) bool {
	had := map[string]bool{}
	for _, claim := range before {
		had[claim.Target] = true
	}
	return slices.ContainsFunc(after, func(claim resolver.Vanity) bool { return !had[claim.Target] })
}
