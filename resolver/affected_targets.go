package resolver

import (
	"strings"

	"github.com/waymark/waymark/resolver/internal/dense"
)

// targetPaths are the targets of one rule set's internal rules, filed so that those which
// lead to a change are found without reading each rule.
type targetPaths struct {
	byName   map[string][]*entry // by the base name of each segment of a target
	provided []*entry            // those with a target for which a provider answers
	hops     []ruleTarget        // the targets that are URLs

	// targetFolders has the folder in which each target is certain to lie, or "" if there is none.
	targetFolders []ruleFolder
	// nameFolders has the folders in which a rule can put together a name that neither it nor
	// the request has as a whole segment. So "s(.*)" with the target "/de/h$1" turns summer
	// into hummer.
	nameFolders []ruleFolder
}

// A ruleFolder is an absolute path to which a rule leads.
type ruleFolder struct {
	entry *entry
	path  string
}

func (r *Resolver) targetPaths() *targetPaths { return r.rules.targetPaths.get(r.indexTargetPaths) }

func (r *Resolver) indexTargetPaths() *targetPaths {
	index := &targetPaths{byName: map[string][]*entry{}}
	for e := range r.rules.incoming.all() {
		if e.external || e.plugin != nil {
			continue
		}
		for _, replacement := range e.replacements {
			index.addTarget(r, ruleTarget{e, replacement})
		}
		for _, point := range e.analyze().entryPoints {
			index.addEntryPoint(r, &point)
		}
	}

	// Each edit reads all of these paths.
	var paths dense.Texts
	for _, folders := range [...][]ruleFolder{index.targetFolders, index.nameFolders} {
		for i := range folders {
			folders[i].path = paths.Add(folders[i].path)
		}
	}
	return index
}

func (x *targetPaths) addTarget(r *Resolver, target ruleTarget) {
	if strings.Contains(target.replacement, "://") {
		x.hops = append(x.hops, target)
	}
	for _, path := range r.underSearchPath(target.replacement) {
		for segment := range strings.SplitSeq(path, "/") {
			if segment != "" {
				name := baseName(segment)
				x.byName[name] = append(x.byName[name], target.entry)
			}
		}
		if r.underProvider(path) {
			x.provided = append(x.provided, target.entry)
		}
		x.targetFolders = append(x.targetFolders, ruleFolder{target.entry, certainFolder(path)})
	}
}

// certainFolder returns the folder in which all lies that an absolute target may become, or "".
func certainFolder(target string) string {
	if !isPlainPath(target) {
		return ""
	}
	if end := strings.IndexAny(target, `$\`); end >= 0 {
		target = target[:end]
	}
	// A request may add to the last segment.
	return target[:strings.LastIndexByte(target, '/')]
}

func (x *targetPaths) addEntryPoint(r *Resolver, point *entryPoint) {
	keepsSegments := point.kind == toSubtree &&
		strings.HasSuffix(point.start.Path, "/") && strings.HasSuffix(point.target, "/")
	if point.kind == toOnePage || keepsSegments {
		return
	}
	for _, target := range r.underSearchPath(point.target) {
		folder, _ := Split(target)
		x.nameFolders = append(x.nameFolders, ruleFolder{point.entry, folder})
	}
}

// rulesWithChangedTargets returns the old version's entries whose own text may lead a
// request to something else, even one that mentions no changed name. Some may come twice.
func (c *changeScope) rulesWithChangedTargets() []*entry {
	index := c.before.targetPaths()
	entries := append([]*entry(nil), index.provided...)
	if len(c.names) == 0 {
		return entries
	}
	for name := range c.names {
		entries = append(entries, index.byName[name]...)
	}
	for _, folder := range index.nameFolders {
		if !c.sharesSubtree(folder.path) && c.before.tree.Node(folder.path) != c.after.tree.Node(folder.path) {
			entries = append(entries, folder.entry)
		}
	}
	return entries
}

// rulesIntoChanges returns the old version's entries of which some target may lead to
// something that the two trees do not share. The new version has the same entries, but for
// those that changed, and each of those meets its own prefix in c.incoming.
func (c *changeScope) rulesIntoChanges() map[*entry]bool {
	return c.entriesIntoChanges.get(func() map[*entry]bool {
		entries := map[*entry]bool{}
		for _, folder := range c.before.targetPaths().targetFolders {
			if !c.sharesSubtree(folder.path) {
				entries[folder.entry] = true
			}
		}
		return entries
	})
}
