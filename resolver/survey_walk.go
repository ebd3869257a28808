package resolver

import (
	"slices"
	"strings"
)

// A fork is where one path leads in two versions of a tree that differ there.
type fork struct{ ours, theirs *Node }

func step(parent *Node, name string) *Node {
	if child := parent.Child(name); child != nil {
		return child
	}
	return parent.AliasOwner(name)
}

// agrees reports whether a segment finds a resource of the same name, or none,
// on both sides.
func (f fork) agrees(segment string) bool {
	return step(f.ours, segment).Name() == step(f.theirs, segment).Name() &&
		f.ours.Props().Has(segment) == f.theirs.Props().Has(segment)
}

// A risk is why the addresses at and below a point of a walk may differ on the
// other site. The zero risk means that no look-up there can.
type risk struct {
	forks   []fork // one for each of the rule's targets under which the trees differ
	certain bool   // the look-ups differ, or there is no telling
}

func (k risk) none() bool { return !k.certain && len(k.forks) == 0 }

// below returns the risk one segment further down. A look-up also tries the
// segment as a page, and cut at each of its dots.
func (k risk) below(segment string) risk {
	if k.certain {
		return k
	}
	var next risk
	for _, f := range k.forks {
		if strings.HasPrefix(segment, ".") {
			return risk{certain: true}
		}
		for cut := segment + ".html"; cut != ""; cut = cut[:max(strings.LastIndexByte(cut, '.'), 0)] {
			if !f.agrees(cut) {
				return risk{certain: true}
			}
		}
		if deeper := (fork{step(f.ours, segment), step(f.theirs, segment)}); deeper.ours != deeper.theirs {
			next.forks = append(next.forks, deeper)
		}
	}
	return next
}

// riskAt returns the risk of the look-ups below a path.
func (s *Survey) riskAt(path string) risk {
	if s.other == nil || s.site.underProvider(path) || strays(path) {
		return risk{certain: true}
	}
	k := risk{forks: []fork{{s.site.tree.Root(), s.other.tree.Root()}}}
	for segment := range strings.SplitSeq(path, "/") {
		if segment != "" {
			k = k.below(segment)
		}
	}
	return k
}

// strays reports whether a target leads elsewhere than down through its segments.
func strays(target string) bool {
	return strings.Contains(target, "://") || strings.Contains(target, "/..") || strings.Contains(target, ";")
}

// riskBehind returns the risk at a door. The rule's other targets count too,
// since a page that appears under an earlier one takes the address.
func (s *Survey) riskBehind(d *door, head string) risk {
	k := s.riskAt(head)
	if d.entry == nil {
		return k
	}
	_, ownLiteral := replacementPrefix(d.replacement)
	for _, replacement := range d.entry.replacements {
		if replacement == d.replacement && strings.HasPrefix(replacement, "/") {
			continue
		}
		if strays(replacement) {
			return risk{certain: true}
		}
		// In step, the rest of a request is looked up below the target as below head.
		target, literal := replacementPrefix(replacement)
		inStep := literal && ownLiteral && strings.HasSuffix(target, "/") == strings.HasSuffix(d.replacement, "/")
		for _, root := range s.site.underSearchPath(target) {
			if !inStep {
				root, _ = Split(strings.TrimSuffix(root, "/"))
			}
			more := s.riskAt(root)
			k.forks, k.certain = append(k.forks, more.forks...), k.certain || more.certain || !inStep && !more.none()
		}
	}
	return k
}

// A doorWalk lists the pages behind one door.
type doorWalk struct {
	*Survey
	door   *door
	starts []string // the subjects that the door's requests begin with
	head   string
	invert func(result string) []string

	// One of these is set.
	yield     func(Address) bool
	yieldPage func(path string) bool
}

func (w *doorWalk) enter() bool {
	s, d := w.Survey, w.door
	w.starts = []string{d.start.Subject()}
	if d.hop != "" {
		w.starts = append(w.starts, d.hop)
	}
	for _, w.head = range s.site.underSearchPath(d.head) {
		k := s.riskBehind(d, w.head)
		if d.kind == byPattern {
			// Its requests have only the pattern's beginning in common.
			end, _ := d.entry.pattern.Prefix().Match(w.starts[0], 0)
			k.certain = k.certain || s.reach.meets(w.starts[0][:end])
		}
		if w.settled(k, "") {
			continue
		}
		found, at, ok := s.site.tree.lookUp(nil, w.head, nil)
		if ok && at.property == "" && !w.fromRoot(found, at.node(), k) {
			return false
		}
	}
	return true
}

func (w *doorWalk) fromRoot(root foundPath, node *Node, k risk) bool {
	atRisk := !k.none() || slices.ContainsFunc(w.starts, w.reach.takes)
	if w.door.kind != byPattern && atRisk && !w.try(w.door.start, root.path) {
		return false
	}
	if w.door.kind == toOnePage || strings.Trim(root.info, "/") != "" {
		return true
	}
	if w.door.kind == byPattern {
		w.invert = w.door.entry.pattern.Inverse(w.door.replacement)
	}
	if strings.HasSuffix(w.head, "/") {
		return w.below(root.path, node, "", 1, k)
	}
	return w.below(root.path, node, "/", 1, k)
}

// settled reports whether every request that goes on with rest is certain to
// be answered alike on the other site.
func (w *doorWalk) settled(k risk, rest string) bool {
	return k.none() && (w.door.kind == byPattern ||
		!slices.ContainsFunc(w.starts, func(start string) bool { return w.reach.meets(start + rest) }))
}

// below lists the pages below a node that has so many spellings, one of which
// makes the requests go on with rest.
func (w *doorWalk) below(path string, node *Node, rest string, spellings int, k risk) bool {
	if w.door.anyHost && len(w.site.rules.entryPoints().servers[path]) > 0 {
		return true // the addresses on its own hosts are the public ones
	}
	for child := range node.Children() {
		names := append(appendOwnedAliases(make([]string, 0, 4), node, child), child.name)
		capped := spellings*len(names) > maxSurveySpellings
		if capped {
			names = names[:1]
		}
		for _, name := range names {
			childRest, childRisk := rest+name, k.below(name)
			if w.settled(childRisk, childRest) {
				continue
			}
			childPath := Join(path, child.name)
			if !w.isPage(childPath, child) {
				break
			}
			if capped {
				w.partial.Store(true)
			}
			if !w.page(childPath, childRest) || child.Len() > 0 && !w.below(childPath, child, childRest+"/", spellings*len(names), childRisk) {
				return false
			}
		}
	}
	return true
}

func (w *doorWalk) page(path, rest string) bool {
	req := w.door.start
	switch {
	case w.door.anyHost && len(w.site.rules.entryPoints().servers[path]) > 0:
		return true
	case w.yieldPage != nil:
		return w.yieldPage(path)
	case w.door.kind != byPattern:
		req.Path += PagePath(rest)
		return w.try(req, path)
	}
	subjects := w.invert(PagePath(w.door.head + rest))
	if len(subjects) == 0 {
		subjects = w.invert(w.door.head + rest)
	}
	for _, subject := range subjects {
		inverse, ok := parseLookupKey(subject)
		if req.Path = inverse.Path; !w.door.anyHost {
			req = inverse
		}
		if ok && !w.try(req, path) {
			return false
		}
	}
	return true
}

// try yields the request if it really leads through the door to the page.
func (w *doorWalk) try(req Request, page string) bool {
	if w.yieldPage != nil {
		return w.yieldPage(page)
	}
	address, ok := w.ask(req, w.door.source)
	return !ok || address.Result.Kind != Found || address.Result.Path != page || w.yield(address)
}
