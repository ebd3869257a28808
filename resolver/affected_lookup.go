package resolver

import "strings"

// A lookupDiff says how look-ups at and below some path may differ between the
// two versions. The zero value means that they cannot.
type lookupDiff struct {
	// everywhere means that any look-up from here down may differ.
	everywhere bool
	// Otherwise the path finds the same in both trees, and only look-ups further
	// down may differ. There is a pair for each of a rule's targets under which
	// the path leads to a node that the trees do not share.
	unshared []nodePair
}

// A nodePair is the nodes to which one path leads in the two versions.
type nodePair struct{ listed, other *Node }

func (d lookupDiff) none() bool { return !d.everywhere && len(d.unshared) == 0 }

// diffBelow returns the difference one segment further down.
func (s *Survey) diffBelow(d lookupDiff, segment string) lookupDiff {
	if d.everywhere || d.none() {
		return d
	}
	// Most segments have a name that nothing in the edit has. One with an index is left to the loop.
	if !s.scope.needsFullScan() && !strings.Contains(segment, "[") && s.scope.sharesSubtree(segment) {
		return lookupDiff{}
	}
	var next lookupDiff
	for _, parents := range d.unshared {
		// A segment with a leading dot may be read as an extension of the parent, and
		// one with an index as a sibling.
		mayNameAnother := strings.HasPrefix(segment, ".") || strings.Contains(segment, "[")
		if mayNameAnother || !parents.agreeOnEachCut(segment) {
			return lookupDiff{everywhere: true}
		}
		children := nodePair{childOrAlias(parents.listed, segment), childOrAlias(parents.other, segment)}
		if children.listed != children.other {
			next.unshared = append(next.unshared, children)
		}
	}
	return next
}

// agreeOnEachCut reports whether the parents agree on every name that a look-up
// tries for a segment. For "a.b", those are "a.b.html", "a.b" and "a".
func (p nodePair) agreeOnEachCut(segment string) bool {
	// The extension is added whatever the name, since a request may add it too.
	name := segment + ".html"
	for p.agreeOn(name) {
		dot := strings.LastIndexByte(name, '.')
		if dot <= 0 {
			return true
		}
		name = name[:dot]
	}
	return false
}

// agreeOn reports whether a name finds a resource of the same name, or none,
// under both parents.
func (p nodePair) agreeOn(name string) bool {
	sameChild := childOrAlias(p.listed, name).Name() == childOrAlias(p.other, name).Name()
	return sameChild && p.listed.Props().Has(name) == p.other.Props().Has(name)
}

// diffAt returns how look-ups at and below an absolute path may differ.
func (s *Survey) diffAt(path string) lookupDiff {
	if s.other == nil || s.listed.underProvider(path) || !isPlainPath(path) {
		return lookupDiff{everywhere: true}
	}
	diff := lookupDiff{unshared: []nodePair{{s.listed.tree.Root(), s.other.tree.Root()}}}
	for segment := range strings.SplitSeq(path, "/") {
		if segment != "" {
			diff = s.diffBelow(diff, segment)
		}
	}
	return diff
}

// isPlainPath reports whether a target leads straight down through its segments:
// it is no URL, does not climb, and has no path parameters or indexes.
func isPlainPath(target string) bool {
	return !strings.Contains(target, "://") && !strings.Contains(target, "/..") && !strings.ContainsAny(target, ";[")
}

// diffBehind returns how the look-ups behind an entry point may differ, given
// its target as an absolute path. The rule's other targets count too, because a
// page that appears under an earlier one takes the URL.
func (s *Survey) diffBehind(point *entryPoint, target string) lookupDiff {
	diff := s.diffAt(target)
	if point.entry == nil {
		return diff
	}
	for _, other := range point.entry.replacements {
		// The entry point's own replacement is covered, unless it is relative and so
		// has a target under each search path.
		if other == point.replacement && strings.HasPrefix(other, "/") {
			continue
		}
		if !isPlainPath(other) {
			return lookupDiff{everywhere: true}
		}
		otherTarget, _ := replacementPrefix(other)
		sameRest := takeRestAlike(point.replacement, other)
		if tree := point.tenantTree(other); tree != "" {
			otherTarget = tree
			sameRest = true
		}
		for _, root := range s.listed.underSearchPath(otherTarget) {
			if sameRest {
				// The walk can descend below both targets together.
				otherDiff := s.diffAt(root)
				diff.everywhere = diff.everywhere || otherDiff.everywhere
				diff.unshared = append(diff.unshared, otherDiff.unshared...)
				continue
			}
			// There is no telling what is looked up, but it is in the target's folder.
			folder, _ := Split(strings.TrimSuffix(root, "/"))
			if !s.diffAt(folder).none() {
				return lookupDiff{everywhere: true}
			}
		}
	}
	return diff
}

// takeRestAlike reports whether the rest of a request is looked up alike below
// two replacements: neither has a group, and both or neither end in a slash.
func takeRestAlike(a, b string) bool {
	_, aIsLiteral := replacementPrefix(a)
	_, bIsLiteral := replacementPrefix(b)
	return aIsLiteral && bIsLiteral && strings.HasSuffix(a, "/") == strings.HasSuffix(b, "/")
}
