package lint

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// maxDeadAlike is how many rules may lead into one missing folder before they
// become a single finding: most likely the folder was just not imported.
const maxDeadAlike = 5

// A deadTarget is a rule that leads to no page.
type deadTarget struct {
	rule, example string
	gap           string // the first node of the target that is not there
}

// deadTarget returns nothing unless the tree shows that the target should be in it.
func (p *pass) deadTarget(entry resolver.Entry, example resolver.Request, missing string) []deadTarget {
	// What a group captured is made up, so only the folder before it must exist.
	for _, replacement := range entry.Replacements {
		head, _, hasGroup := strings.Cut(replacement, "$")
		if !hasGroup {
			continue
		}
		if entry.Status != 0 {
			// Other rules have turned the target into the path that is missing.
			_, gap := p.findGap(missing)
			if _, name := resolver.Split(gap); name == "" || !strings.Contains(head, "/"+name+"/") {
				return nil
			}
			continue
		}
		missing, _ = resolver.Split(head)
		if _, gap := p.findGap(missing); gap == "" || !strings.HasPrefix(missing, "/") {
			return nil
		}
	}
	parent, gap := p.findGap(missing)
	top, _, _ := strings.Cut(strings.TrimPrefix(gap, "/"), "/")
	// A checkout holds next to nothing of these, whatever the server has.
	partial := slices.Contains([]string{"apps", "bin", "conf", "etc", "libs", "var"}, top)
	// Any other top folder may just not have been imported.
	mistyped := strings.HasPrefix(strings.ToLower(entry.Replacements[0]), "/con") && parent.Child("content").Len() > 0
	if gap == "" || gap == "/"+top && !mistyped || partial || parent.Len() == 0 && p.site.TreeOnly("/"+top) && strings.Count(gap, "/") == 2 {
		return nil
	}
	return []deadTarget{{entry.Source.Path, example.URL(), gap}}
}

// findGap returns the first node of a path that is not there, and its parent.
func (p *pass) findGap(path string) (parent *resolver.Node, gap string) {
	parent = p.site.Tree().Root()
	for name := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' }) {
		child := parent.Child(name)
		if child == nil {
			child = parent.AliasOwner(name)
		}
		if child != nil {
			name = child.Name()
		} else if _, provided := p.site.Get(gap + "/" + name); !provided {
			return parent, gap + "/" + strings.TrimSuffix(name, ".html")
		}
		parent, gap = child, gap+"/"+name
	}
	return parent, ""
}

func (p *pass) reportDead(targets []deadTarget) {
	byGap := map[string][]deadTarget{}
	for _, target := range targets {
		byGap[target.gap] = append(byGap[target.gap], target)
	}
	for gap, alike := range byGap {
		if len(alike) > maxDeadAlike {
			first := slices.MinFunc(alike, func(a, b deadTarget) int { return strings.Compare(a.rule, b.rule) })
			f := Finding{Code: DeadTarget, Path: first.rule, Example: first.example, Detail: gap}
			p.report(f, "This rule and %d others lead to no page, because there is no %s.", len(alike)-1, gap)
			continue
		}
		for _, target := range alike {
			f := Finding{Code: DeadTarget, Path: target.rule, Example: target.example, Detail: gap}
			p.report(f, "This rule leads to no page, because there is no %s.", gap)
		}
	}
}
