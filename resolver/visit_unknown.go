package resolver

import (
	"fmt"
	"slices"
	"strings"
)

// An UnknownReason says why the result of a [Hop] is [Unknown].
type UnknownReason string

// The reasons.
const (
	UnknownPages UnknownReason = "pages" // Waymark does not have all the pages where the path leads
	UnknownHost  UnknownReason = "host"  // nothing serves the host
)

// markUnknown turns a hop's result into [Unknown] where Waymark cannot tell.
func (r *Resolver) markUnknown(hop *Hop, end resolveEnd, trace *tracer) {
	result := hop.Result
	if r.hasUnknownHost(hop) {
		path := result.Path
		if result.Kind != Missing {
			path += result.PathInfo
		}
		hop.setUnknown(UnknownHost, path)
		trace.unknownHost(hop.Request.Host)
		return
	}
	if result.Kind != Missing && !r.mayStandInForPage(result) {
		return
	}
	if path, ok := r.unloadedTarget(hop, end); ok {
		hop.setUnknown(UnknownPages, path)
		trace.unknownPages(path)
	}
}

// setUnknown gives the hop an unknown result, which has its path and path info
// in the form that a missing one has them.
func (h *Hop) setUnknown(reason UnknownReason, path string) {
	h.Unknown = reason
	h.Result.Kind = Unknown
	h.Result.Path = path
	h.Result.PathInfo = ""
	if dot := strings.IndexByte(path, '.'); dot >= 0 {
		h.Result.PathInfo = path[dot:]
	}
}

// mayStandInForPage reports whether a result may be found only for want of the page
// that is meant: it is an ancestor with the rest as a suffix, or a bare folder.
func (r *Resolver) mayStandInForPage(result Result) bool {
	if result.Kind != Found {
		return false
	}
	if strings.Contains(result.PathInfo, "/") {
		return true
	}
	node := r.tree.Node(result.Path)
	// A plain file is an empty node too, but is asked for by its whole name.
	isPlainFile := node.Props().IsEmpty() && node.Len() == 0 && result.PathInfo == ""
	return node.isBareFolder() && !isPlainFile
}

// isBareFolder reports whether a node has no page's content, and a folder's type or no
// properties at all.
func (n *Node) isBareFolder() bool {
	if n == nil || n.Child(ContentNode) != nil {
		return false
	}
	switch n.props.Text(PropPrimaryType) {
	case "nt:folder", "sling:Folder", "sling:OrderedFolder", "rep:root":
		return true
	}
	return n.props.IsEmpty()
}

// unloadedTarget returns the path to which the rules send a hop's request, if a
// page may be there that Waymark does not have. Of several, it returns the likeliest.
func (r *Resolver) unloadedTarget(hop *Hop, end resolveEnd) (string, bool) {
	asked := hop.Request.Path
	targets := []string{hop.Result.Path} // A missing result has the first target.
	if hop.Result.Kind != Missing || end.hasFallbacks {
		targets = r.triedTargets(hop)
	}
	if len(targets) == 0 {
		return "", false
	}
	first := targets[0]
	targets = slices.DeleteFunc(targets, func(target string) bool { return r.namesNoTree(target, asked) })
	if len(targets) == 0 {
		// Such a path may still be a vanity path, of any page that is not loaded.
		mayBeVanity := !strings.Contains(asked, ".") && !r.HasAllPages(contentRoot+"/")
		return first, hop.Result.Kind == Missing && (mayBeVanity || !r.HasAllPages("/"))
	}

	// A rule often tries a tree of pages, a tree of assets and the home page in turn.
	_, name := Split(first)
	asksForFile := strings.Contains(name, ".") && !strings.HasSuffix(name, ".html")
	targets = preferring(targets, func(target string) bool { return !hasPageSuffix(target) })
	if !asksForFile {
		targets = preferring(targets, func(target string) bool { return !isAsset(target) })
	}
	targets = slices.DeleteFunc(targets, r.HasAllPages)
	targets = preferring(targets, isAsset)
	if len(targets) == 0 {
		return "", false
	}
	// The likeliest is the first of those that have most of the URL's own folders.
	depth := strings.Count(asked, "/")
	return slices.MinFunc(targets, func(a, b string) int {
		return min(r.tree.missingLevels(a), depth) - min(r.tree.missingLevels(b), depth)
	}), true
}

// triedTargets returns the absolute paths that Sling tried for a hop, and at which
// a further page would change its answer.
func (r *Resolver) triedTargets(hop *Hop) []string {
	req := hop.SlingRequest()
	req.Path = r.settings.unmangle(req.Path)
	targets, ok := r.targetsOf(req)
	switch {
	case !ok && hop.Result.Kind == Missing:
		return []string{hop.Result.Path}
	case Within(req.Path, contentRoot) && slices.Contains(targets, req.Path):
		// Whoever names a whole path does not mean /content/content.
		targets = []string{req.Path}
	}
	tried := targets[:0]
	for _, target := range targets {
		path, _ := cutPathParams(target)
		isFound := false
		if hop.Result.Kind == Found {
			_, isFound = r.lookUpTarget(path, nil)
		}
		isMeant := isFound && (path == "/" || hasPageSuffix(path))
		if !isMeant {
			tried = append(tried, r.absolute(path))
		}
		if isFound {
			break
		}
	}
	return tried
}

// targetsOf returns the paths that the rules give Sling to try in turn. It reports
// false where it cannot tell without asking a plugin again, or the rules loop.
func (r *Resolver) targetsOf(req Request) ([]string, bool) {
	for range maxHops {
		lookupKey := req.Subject()
		candidates := r.appendIncomingCandidates(make([]*entry, 0, 16), lookupKey, req.Path)
		targets, winner, err := firstMatch(nil, candidates, lookupKey)
		switch {
		case err != nil || winner.isPlugin():
			return nil, false
		case winner.entry == nil:
			return []string{req.Path}, true
		case !strings.Contains(targets[0], "://"):
			return targets, true
		}
		if req, err = parseHopTarget(targets[0]); err != nil {
			return nil, false
		}
	}
	return nil, false
}

// namesNoTree reports whether a target begins as the path that was asked for does,
// with a name that no top folder has. No rule says that there is such a tree.
func (r *Resolver) namesNoTree(target, asked string) bool {
	top := topName(target)
	isUsual := top == contentName || isServerFolder(top)
	if isUsual || top != topName(asked) {
		return false
	}
	isMarked := r.tree.Node(PageMarksPath).Child(top) != nil
	return !isMarked && r.tree.Root().Child(top) == nil
}

// preferring returns the paths for which isGood is true or, if there are none, all
// of them. It reuses the slice.
func preferring(paths []string, isGood func(string) bool) []string {
	if !slices.ContainsFunc(paths, isGood) {
		return paths
	}
	return slices.DeleteFunc(paths, func(path string) bool { return !isGood(path) })
}

// hasPageSuffix reports whether a path goes on after a page's extension.
func hasPageSuffix(path string) bool { return strings.Contains(path, ".html/") }

func isAsset(path string) bool { return Within(path, assetsRoot) }

// missingLevels returns how many of a path's segments lie below the last that
// the tree has, by name or by alias.
func (t *Tree) missingLevels(path string) int {
	node := t.Root()
	missing := 0
	for segment := range strings.SplitSeq(strings.Trim(path, "/"), "/") {
		node = childOrAlias(node, segment)
		if node == nil {
			missing++
		}
	}
	return missing
}

func (t *tracer) unknownPages(path string) {
	if t != nil {
		text := "Waymark does not have all the pages there, so it cannot tell whether one has this address"
		t.add(Step{Kind: StepUnknown, Text: text, Before: path})
	}
}

func (t *tracer) unknownHost(host string) {
	if t != nil {
		text := fmt.Sprintf("No rule serves the host %s, so Waymark cannot tell what answers there", host)
		t.add(Step{Kind: StepUnknown, Text: text})
	}
}
