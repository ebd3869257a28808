package resolver

import (
	"iter"
	"slices"
	"strings"
)

// Served yields the pages that may have an address among [Survey.Addresses] or
// [Survey.VisitGroups], some more than once. It resolves nothing, and so is much quicker.
func (s *Survey) Served() iter.Seq[string] {
	return func(yield func(string) bool) {
		points := append(s.entryPoints(), s.publicEntryPoints()...)
		for i := range points {
			walk := urlWalk{Survey: s, point: &points[i], yieldPage: yield}
			if !walk.run() {
				return
			}
		}
	}
}

// pageAddresses yields the affected URLs of the pages behind an entry point.
func (s *Survey) pageAddresses(point *entryPoint) iter.Seq[Address] {
	return func(yield func(Address) bool) {
		walk := urlWalk{Survey: s, point: point, yieldAddress: yield}
		walk.run()
	}
}

// A urlWalk visits the pages behind one entry point whose URLs are affected.
// Its methods that visit return false once the caller has stopped the iteration.
type urlWalk struct {
	*Survey
	point *entryPoint

	// Exactly one of these is set.
	yieldAddress func(Address) bool
	yieldPage    func(path string) bool

	startKeys []string                     // the requests' lookup keys begin with these, before and after a hop
	invert    func(target string) []string // byPattern only: the lookup keys that the rule rewrites to target

	redirecting map[*Node]bool // the nodes that are never skipped
}

// A walkStep is a node that a walk has come to, by one variant of its path.
type walkStep struct {
	path     string
	node     *Node
	rest     string     // what follows the entry point's start in the URLs of the node's children
	variants int        // how many variants of its path are walked, this one included
	diff     lookupDiff // how look-ups below it may differ

	meetsEntry bool // a changed entry may match the URL of some child
}

func (w *urlWalk) run() bool {
	w.redirecting = w.listed.redirectedPages().nodes
	w.startKeys = []string{w.point.start.Subject()}
	if w.point.hopKey != "" {
		w.startKeys = append(w.startKeys, w.point.hopKey)
	}
	for _, target := range w.listed.underSearchPath(w.point.target) {
		if !w.visitTarget(target) {
			return false
		}
	}
	return true
}

// visitTarget visits the node to which the entry point leads, and the pages below it.
func (w *urlWalk) visitTarget(target string) bool {
	point := w.point
	diff := w.diffBehind(point, target)
	if point.kind == byPattern {
		// Its requests have only the pattern's prefix in common, so a changed entry
		// that could match any of them counts for all.
		key := w.startKeys[0]
		end, _ := point.entry.pattern.Prefix().Match(key, 0)
		diff.everywhere = diff.everywhere || w.scope.mayMatchPrefix(key[:end])
	}
	unaffected := diff.none() && !w.mayMatchAfterStart("")
	if unaffected && w.redirecting == nil {
		return true
	}
	found, at, ok := w.listed.tree.lookUp(nil, target, nil)
	if !ok || at.property != "" || w.omitsPage(found.path) {
		return true
	}

	redirects := w.redirecting[at.node()]
	if unaffected && !redirects {
		return true
	}

	startAffected := redirects || !diff.none() || slices.ContainsFunc(w.startKeys, w.scope.mayMatch)
	if point.kind != byPattern && startAffected && !w.visitRequest(point.start, found.path) {
		return false
	}
	// After an extension or a suffix, more path names no page below.
	hasPathInfo := strings.Trim(found.info, "/") != ""
	if point.kind == toOnePage || hasPathInfo {
		return true
	}

	if point.kind == byPattern {
		w.invert = point.entry.pattern.Inverse(point.replacement)
	}
	root := walkStep{path: found.path, node: at.node(), variants: 1, diff: diff}
	if !strings.HasSuffix(target, "/") {
		root.rest = "/"
	}
	return w.visitChildren(root)
}

// mayMatchAfterStart reports whether a changed entry could match some URL that goes on
// with rest after the entry point's start.
func (w *urlWalk) mayMatchAfterStart(rest string) bool {
	if w.point.kind == byPattern {
		return false // visitTarget has put the changed entries into the lookupDiff.
	}
	return slices.ContainsFunc(w.startKeys, func(start string) bool { return w.scope.mayMatchPrefix(start + rest) })
}

// hasOwnHosts reports whether the walk should leave a subtree out because it is
// on a rule for any host, while the subtree's public URLs are on its own hosts.
func (w *urlWalk) hasOwnHosts(path string) bool {
	if w.point.public != nil {
		return w.point.public.leavesOut(path)
	}
	return w.point.anyHost && len(w.listed.rules.entryPoints().servers[path]) > 0
}

func (w *urlWalk) visitChildren(parent walkStep) bool {
	parent.meetsEntry = w.mayMatchAfterStart(parent.rest)
	if w.hasOwnHosts(parent.path) || w.omitsURLsBelow(parent) {
		return true
	}
	for _, child := range parent.node.ordered() {
		if !w.visitChild(&parent, child) {
			return false
		}
	}
	return true
}

// visitChild visits a child and the pages below it, under each of its names.
func (w *urlWalk) visitChild(parent *walkStep, child *Node) bool {
	names := appendOwnedAliases(make([]string, 0, 4), parent.node, child)
	names = append(names, child.name)
	tooManyVariants := parent.variants*len(names) > maxSurveyVariants
	if tooManyVariants {
		names = names[:1]
	}
	for _, name := range names {
		diff := w.diffBelow(parent.diff, name)
		findsTheSame := diff.none() && !w.redirecting[child]
		if findsTheSame && (!parent.meetsEntry || !w.mayMatchAfterStart(parent.rest+name)) {
			continue
		}
		rest := parent.rest + name
		path := Join(parent.path, child.name)
		if !w.isPage(path, child) || w.omitsPage(path) {
			return true
		}
		if tooManyVariants {
			w.partial.Store(true)
		}
		if !w.visitPage(path, rest) {
			return false
		}
		if child.Len() == 0 {
			continue
		}
		step := walkStep{path: path, node: child, rest: rest + "/", variants: parent.variants * len(names), diff: diff}
		if !w.visitChildren(step) {
			return false
		}
	}
	return true
}

// visitPage yields a page, or its URL that has rest after the entry point's start.
func (w *urlWalk) visitPage(path, rest string) bool {
	switch {
	case w.hasOwnHosts(path):
		return true
	case w.yieldPage != nil:
		return w.yieldPage(path)
	case w.point.kind == byPattern:
		return w.visitInverses(path, w.point.target+rest)
	}
	req := w.point.start
	req.Path += PagePath(rest)
	return w.visitRequest(req, path)
}

// visitInverses yields the URLs that the rule rewrites to target, a variant of the page's path.
func (w *urlWalk) visitInverses(page, target string) bool {
	for _, key := range w.point.entry.invertPage(w.invert, w.point.replacement, target) {
		req, ok := parseLookupKey(key)
		if !ok {
			continue
		}
		if w.point.anyHost || w.point.tenant != nil {
			// The host in the key is made up, so use the entry point's.
			path := req.Path
			req = w.point.start
			req.Path = path
		}
		if !w.visitRequest(req, page) {
			return false
		}
	}
	return true
}

// visitRequest yields a request if it really leads through the entry point to the
// page. If another entry takes it, it yields a form that the entry leaves alone.
func (w *urlWalk) visitRequest(req Request, page string) bool {
	if w.yieldPage != nil {
		return w.yieldPage(page)
	}
	address, ok := w.addressVia(w.point.source, req)
	if !ok && w.listed.takesSomeFormsOnly(address) {
		address, ok = w.addressInSomeForm(w.point.source, req)
	}
	if !ok || address.Result.Kind != Found || address.Result.Path != page {
		return true
	}
	return w.yieldAddress(address)
}
