package lint

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// maxDeadPerGap is how many rules may lead into one missing folder before they
// become a single finding: most likely the folder was just not imported.
const maxDeadPerGap = 5

// serverFolders are top folders of which a checkout holds next to nothing,
// whatever the server has.
var serverFolders = []string{"apps", "bin", "conf", "etc", "libs", "var"}

// A deadTarget is a rule that leads to no page.
type deadTarget struct {
	rule    string // the path of its node
	example string // a URL that shows it
	gap     string // the first node of the target that is not there
}

// findDeadTarget takes a request for a rule that found nothing at the path
// missing. It reports whether the tree shows that something should be there.
func (p *pass) findDeadTarget(entry resolver.Entry, example resolver.Request, missing string) (deadTarget, bool) {
	required, ok := p.requiredPath(entry, missing)
	if !ok {
		return deadTarget{}, false
	}
	parent, gap := p.findGap(required)
	if gap == "" || p.mayBeUnimported(entry, parent, gap) {
		return deadTarget{}, false
	}
	return deadTarget{rule: entry.Source.Path, example: example.URL(), gap: gap}, true
}

// requiredPath returns the path that has to exist for a rule to be of any use.
// What a group captured from a sample is made up, so only the folder before the
// group has to. It reports false if the rule's own text is not what is missing.
func (p *pass) requiredPath(entry resolver.Entry, missing string) (string, bool) {
	for _, replacement := range entry.Replacements {
		beforeGroup, _, hasGroup := strings.Cut(replacement, "$")
		if !hasGroup {
			continue
		}
		if isRedirect(entry) {
			// Other rules have turned the target into the missing path, so all that
			// can be asked is whether the target has the missing folder's name.
			_, gap := p.findGap(missing)
			_, name := resolver.Split(gap)
			if name == "" || !strings.Contains(beforeGroup, "/"+name+"/") {
				return "", false
			}
			continue
		}
		folder, _ := resolver.Split(beforeGroup)
		if _, gap := p.findGap(folder); gap == "" || !strings.HasPrefix(folder, "/") {
			return "", false
		}
		missing = folder
	}
	return missing, true
}

// mayBeUnimported reports whether the server may well have the node at gap,
// although the tree lacks it.
func (p *pass) mayBeUnimported(entry resolver.Entry, parent *resolver.Node, gap string) bool {
	top, _, _ := strings.Cut(strings.TrimPrefix(gap, "/"), "/")
	if slices.Contains(serverFolders, top) {
		return true
	}
	switch depth := strings.Count(gap, "/"); depth {
	case 1:
		// A whole top folder is missing. That is a mistake only if it looks like a
		// mistyped /content, and the real one has pages.
		likeContent := strings.HasPrefix(strings.ToLower(entry.Replacements[0]), "/con")
		return !likeContent || parent.Child("content").Len() == 0
	case 2:
		// The top folder is there, but has nothing in it.
		return parent.Len() == 0 && p.site.TreeOnly("/"+top)
	}
	return false
}

// findGap returns the first node of a path that is not there, and its parent.
// The gap has real names in place of aliases, and is "" if the whole path exists.
func (p *pass) findGap(path string) (parent *resolver.Node, gap string) {
	parent = p.site.Tree().Root()
	found := ""
	for name := range strings.SplitSeq(path, "/") {
		if name == "" {
			continue
		}
		child := parent.Child(name)
		if child == nil {
			child = parent.AliasOwner(name)
		}
		if child != nil {
			name = child.Name()
		} else if _, provided := p.site.Get(found + "/" + name); !provided {
			return parent, found + "/" + strings.TrimSuffix(name, ".html")
		}
		parent = child
		found += "/" + name
	}
	return parent, ""
}

func (p *pass) reportDeadTargets(targets []deadTarget) {
	byGap := map[string][]deadTarget{}
	for _, target := range targets {
		byGap[target.gap] = append(byGap[target.gap], target)
	}
	for gap, group := range byGap {
		if len(group) > maxDeadPerGap {
			first := slices.MinFunc(group, func(a, b deadTarget) int { return strings.Compare(a.rule, b.rule) })
			others := len(group) - 1
			p.report(first.finding(), "This rule and %d others lead to no page, because there is no %s.", others, gap)
			continue
		}
		for _, target := range group {
			p.report(target.finding(), "This rule leads to no page, because there is no %s.", gap)
		}
	}
}

func (t deadTarget) finding() Finding {
	return Finding{Code: DeadTarget, Path: t.rule, Example: t.example, Detail: t.gap}
}
