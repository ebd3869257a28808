package resolver

import (
	"iter"
	"slices"
	"strings"
)

// Pages yields the pages whose best link may differ in the other version, or
// that it lacks, in document order.
func (s *Survey) Pages() iter.Seq[string] {
	return func(yield func(string) bool) {
		if root := s.rootLinkStep(); !s.keepsLinks(root) {
			s.yieldPagesBelow("/", root, yield)
		}
	}
}

// OwnPages yields those of [Survey.Pages] that the other version lacks.
func (s *Survey) OwnPages() iter.Seq[string] {
	return func(yield func(string) bool) {
		root := Difference{Path: "/", After: s.listed.tree.Root()}
		if s.compared != nil {
			root.Before = s.compared.tree.Root()
		}
		s.yieldOwnPagesBelow(root, yield)
	}
}

// yieldOwnPagesBelow takes the listed version for the one after. It returns false once the
// caller has stopped the iteration.
func (s *Survey) yieldOwnPagesBelow(parent Difference, yield func(string) bool) bool {
	for child := range parent.changedChildren {
		if child.After == nil || !s.isPage(child.Path, child.After) {
			continue
		}
		if child.Before == nil && !yield(child.Path) {
			return false
		}
		if !s.yieldOwnPagesBelow(child, yield) {
			return false
		}
	}
	return true
}

// AffectsPage reports whether the other version may differ in the node at path or
// one below it, in that node's best link, or in its [Resolver.Servers].
func (s *Survey) AffectsPage(path string) bool {
	if s.scope == nil || s.scope.changesServers(path) {
		return true
	}
	step := s.rootLinkStep()
	for name := range strings.SplitSeq(strings.TrimPrefix(path, "/"), "/") {
		child := step.listed.Child(name)
		if child == nil {
			return true
		}
		step = s.linkStepTo(step, child)
		if s.keepsLinks(step) {
			return false
		}
	}
	return true
}

// A linkStep is one node in a walk down both trees at once.
type linkStep struct {
	// other is nil if nothing from here down may be skipped: the other version
	// lacks the node, or has it or an ancestor under other names, or a changed entry
	// may match all their paths.
	nodePair
	// variants are those of the node's path. They are kept up only if an outgoing
	// entry changed, since nothing else reads them.
	variants []string
}

func (s *Survey) rootLinkStep() linkStep {
	root := linkStep{variants: []string{""}}
	root.listed = s.listed.tree.Root()
	if s.other != nil {
		root.other = s.other.tree.Root()
	}
	return root
}

func (s *Survey) linkStepTo(parent linkStep, child *Node) linkStep {
	step := linkStep{nodePair{child, child}, parent.variants}
	if parent.other != parent.listed {
		step.other = parent.other.Child(child.name)
	}
	if step.other == nil {
		return step
	}
	if s.scope.outgoing != nil {
		names := append(appendOwnedAliases(nil, parent.listed, child), child.name)
		step.variants = extendVariants(parent.variants, names)
	}
	tooManyVariants := len(step.variants) > maxSurveyVariants
	allMayMatch := slices.ContainsFunc(step.variants, s.scope.outgoing.MayMatch)
	if tooManyVariants || allMayMatch || !haveSameNames(parent.nodePair, step.nodePair) {
		step.other = nil
	}
	return step
}

// keepsLinks reports whether a node and all below it are certain to have the same
// links in both versions: the trees share it, and no changed outgoing entry could
// match a variant of its path.
func (s *Survey) keepsLinks(step linkStep) bool {
	if step.other == nil || step.listed != step.other {
		return false
	}
	return !slices.ContainsFunc(step.variants, s.scope.outgoing.MayMatchPrefix)
}

// yieldPagesBelow returns false once the caller has stopped the iteration.
func (s *Survey) yieldPagesBelow(path string, parent linkStep, yield func(string) bool) bool {
	for _, child := range parent.listed.ordered() {
		step := s.linkStepTo(parent, child)
		if s.keepsLinks(step) {
			continue
		}
		childPath := Join(path, child.name)
		if !s.isPage(childPath, child) || s.omitsPage(childPath) {
			continue
		}
		if !yield(childPath) || !s.yieldPagesBelow(childPath, step, yield) {
			return false
		}
	}
	return true
}

// haveSameNames reports whether a child owns the same aliases under both
// parents, and its link is certain to be made from it and not from a sibling.
func haveSameNames(parents, children nodePair) bool {
	if parents.listed == parents.other {
		return true
	}
	listedAliases := appendOwnedAliases(make([]string, 0, 4), parents.listed, children.listed)
	otherAliases := appendOwnedAliases(make([]string, 0, 4), parents.other, children.other)
	if !slices.Equal(listedAliases, otherAliases) {
		return false
	}
	name := children.listed.name
	if strings.Contains(name, ";") {
		return false // With its path parameters cut off, it may name a sibling.
	}
	// A page is linked to as "name.html", so a sibling of that name comes first.
	withExtension := name + ".html"
	return parents.listed.Child(withExtension) == nil && parents.agreeOn(withExtension)
}

// extendVariants returns each of the paths with each of the names as a further segment.
func extendVariants(paths, names []string) []string {
	variants := make([]string, 0, len(paths)*len(names))
	for _, path := range paths {
		for _, name := range names {
			variants = append(variants, path+"/"+name)
		}
	}
	return variants
}

// changesServers reports whether other hosts serve path after the edit.
func (c *changeScope) changesServers(path string) bool {
	rehosted := c.rehostedTrees.get(c.findRehostedTrees)
	if len(rehosted) == 0 {
		return false
	}
	for tree := range selfAndAncestors(path) {
		if rehosted[tree] {
			return true
		}
	}
	return false
}

// findRehostedTrees returns the roots of the subtrees whose hosts differ.
func (c *changeScope) findRehostedTrees() map[string]bool {
	if !c.rulesDiffer() {
		return nil
	}
	before := c.before.rules.entryPoints().servers
	after := c.after.rules.entryPoints().servers
	rehosted := map[string]bool{}
	for _, servers := range [...]map[string][]Request{before, after} {
		for tree := range servers {
			if !slices.Equal(before[tree], after[tree]) {
				rehosted[tree] = true
			}
		}
	}
	return rehosted
}
