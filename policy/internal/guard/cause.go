package guard

import (
	"slices"

	"github.com/waymark/waymark/resolver"
)

// A Cause is an alias or vanity path that a change adds, removes or alters.
type Cause struct {
	Node  string // the path of the node that has the property: a page or its jcr:content
	Prop  string // [resolver.PropAlias] or [resolver.PropVanityPath]
	Value string
	Added bool
}

func (c Cause) isAlias() bool { return c.Prop == resolver.PropAlias }

// pageParent returns the folder that holds the page, in which an alias is a name.
func (c Cause) pageParent() string {
	parent, _ := resolver.Split(ContainingPage(c.Node))
	return parent
}

// maxCauses is more values than the budget of a search could pay for, unless they repeat.
const maxCauses = 50_000

// listCauses returns the aliases and vanity paths that differ between two trees. It
// stops once it has more than maxCauses.
func listCauses(before, after *resolver.Tree) []Cause {
	var causes []Cause
	for d := range resolver.Diff(before, after) {
		causes = appendCauses(causes, d, resolver.PropAlias)
		causes = appendCauses(causes, d, resolver.PropVanityPath)
		if len(causes) > maxCauses {
			break
		}
	}
	return causes
}

// appendCauses appends the values of one property that a difference affects.
func appendCauses(causes []Cause, d resolver.Difference, prop string) []Cause {
	oldValues := d.Before.Props().Texts(prop)
	newValues := d.After.Props().Texts(prop)
	// How a page redirects applies to all its vanity paths, even those that stay.
	allAltered := prop == resolver.PropVanityPath && redirectDiffers(d.Before.Props(), d.After.Props())
	for _, value := range newValues {
		added := !slices.Contains(oldValues, value)
		if added || allAltered {
			causes = append(causes, Cause{Node: d.Path, Prop: prop, Value: value, Added: added})
		}
	}
	for _, value := range oldValues {
		if !slices.Contains(newValues, value) {
			causes = append(causes, Cause{Node: d.Path, Prop: prop, Value: value})
		}
	}
	return causes
}

// distinct drops each vanity path whose URLs an earlier cause has too, so that one
// value on many pages is looked into once.
func distinct(causes []Cause) []Cause {
	type claim struct {
		hosts, key string
		added      bool
	}
	seen := map[claim]bool{}
	return slices.DeleteFunc(causes, func(cause Cause) bool {
		if cause.isAlias() {
			return false
		}
		vanity, _ := resolver.ParseVanity(cause.Value)
		same := claim{hosts: vanity.Prefix, key: vanity.Key, added: cause.Added}
		repeated := seen[same]
		seen[same] = true
		return repeated
	})
}

func redirectDiffers(before, after resolver.Props) bool {
	if before.Bool(resolver.PropRedirect) != after.Bool(resolver.PropRedirect) {
		return true
	}
	return !slices.Equal(before.Texts(resolver.PropRedirectStatus), after.Texts(resolver.PropRedirectStatus))
}
