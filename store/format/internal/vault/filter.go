package vault

import (
	"context"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// A Filter lists the subtrees that a package installs.
type Filter struct {
	Roots []*Root // in the order written

	indexes   map[string]int  // the index in Roots, by path
	ancestors map[string]bool // the paths above the roots
}

// A Root is one subtree of a filter.
type Root struct {
	Path string
	Mode string // in lower case, and empty for the default
	Line int
	// HasUnreadPattern is set if Go cannot apply one of the patterns. That one
	// is left out, so the answers of Includes may be wrong.
	HasUnreadPattern bool

	nodePatterns, propertyPatterns patternList
}

// A filterPattern is an include or exclude element.
type filterPattern struct {
	pattern *regexp.Regexp
	include bool
}

// A patternList is the patterns of a root, in the order written.
type patternList []filterPattern

// include reports whether a path is included. The last pattern that matches
// decides. If none does, the answer is the opposite of the first one's.
func (list patternList) include(path string) bool {
	for _, p := range slices.Backward(list) {
		if p.pattern.MatchString(path) {
			return p.include
		}
	}
	return len(list) == 0 || !list[0].include
}

var modes = []string{"replace", "merge", "merge_properties", "update", "update_properties"}

// ReadFilter reads a filter.xml.
func (c *Counter) ReadFilter(ctx context.Context, file *text.File) (Filter, error) {
	filter := Filter{indexes: map[string]int{}, ancestors: map[string]bool{}}
	var root *Root
	err := xmlscan.Walk(ctx, file, func(e xmlscan.Element) (err error) {
		switch name := e.Name.Local; {
		case e.Depth == 0 && name == "workspaceFilter":
		case e.Depth == 1 && name == "filter":
			root, err = readRoot(file, e)
			if err == nil {
				filter.add(root)
			}
		case e.Depth == 2 && (name == "include" || name == "exclude"):
			c.patterns++
			root.addPattern(file, e)
			err = c.check()
		case e.Depth <= 2:
			expected := [...]string{"workspaceFilter", "filter", "include or exclude"}[e.Depth]
			err = file.Errorf(e.Offset, "FileVault refuses the element %.40s here, where it expects %s", name, expected)
		}
		return err
	})
	return filter, err
}

func readRoot(file *text.File, e xmlscan.Element) (*Root, error) {
	root := &Root{
		Path: path.Join("/", e.Value("root")),
		Mode: strings.ToLower(e.Value("mode")),
		Line: e.Line,
	}
	switch err := resolver.CheckPath(root.Path); {
	case e.Value("root") == "":
		return nil, file.Errorf(e.Offset, "this filter has no root: give it one, such as /etc/map")
	case err != nil:
		return nil, file.Errorf(e.Offset, "%v", err)
	case root.Mode != "" && !slices.Contains(modes, root.Mode):
		return nil, file.Errorf(e.Offset, "FileVault refuses the mode %.40q: use one of %s",
			root.Mode, strings.Join(modes, ", "))
	}
	return root, nil
}

func (r *Root) addPattern(file *text.File, e xmlscan.Element) {
	pattern, err := regexp.Compile("^(?:" + e.Value("pattern") + ")$")
	if err != nil || strings.Contains(e.Value("pattern"), "&&") { // Go would misread Java's intersection of sets.
		file.Warnf(e.Offset, "Waymark cannot apply this pattern, so it does not check what is installed below %s, and removes nothing there.", r.Path)
		r.HasUnreadPattern = true
		return
	}
	list := &r.nodePatterns
	if strings.EqualFold(e.Value("matchProperties"), "true") {
		list = &r.propertyPatterns
	}
	*list = append(*list, filterPattern{pattern: pattern, include: e.Name.Local == "include"})
}

// add appends a root, unless an earlier one has its path: it would decide nothing.
func (f *Filter) add(root *Root) {
	if _, taken := f.indexes[root.Path]; taken {
		return
	}
	f.indexes[root.Path] = len(f.Roots)
	f.Roots = append(f.Roots, root)
	for above := root.Path; above != "/"; {
		above, _ = resolver.Split(above)
		f.ancestors[above] = true
	}
}

// RootOf returns the root that decides about a node: the first, in the order
// written, that holds it. It returns nil if none does.
func (f Filter) RootOf(node string) *Root {
	first := len(f.Roots)
	for node != "" && first > 0 {
		if i, ok := f.indexes[node]; ok {
			first = min(first, i)
		}
		if node == "/" {
			break
		}
		node, _ = resolver.Split(node)
	}
	if first == len(f.Roots) {
		return nil
	}
	return f.Roots[first]
}

// IsAboveRoot reports whether a node lies above a root.
func (f Filter) IsAboveRoot(node string) bool { return f.ancestors[node] }

// Includes reports whether a server installs a node at or below the root.
// A nil root includes nothing.
func (r *Root) Includes(node string) bool { return r != nil && r.nodePatterns.include(node) }

// IncludesProperty reports whether a server installs, or removes, a property of
// a node that it installs.
func (r *Root) IncludesProperty(node, name string) bool {
	return len(r.propertyPatterns) == 0 || r.propertyPatterns.include(resolver.Join(node, name))
}

// KeepsExisting reports whether a server keeps its own version of a node that the
// package has too.
func (r *Root) KeepsExisting() bool {
	return r != nil && (r.Mode == "merge" || r.Mode == "merge_properties")
}

// DeletesMissing reports whether a server removes the nodes that the package lacks.
func (r *Root) DeletesMissing() bool { return r.Mode == "" || r.Mode == "replace" }

// ReadIgnored returns the file names that a settings.xml says to skip.
func ReadIgnored(ctx context.Context, file *text.File) (names []string, err error) {
	err = xmlscan.Walk(ctx, file, func(e xmlscan.Element) error {
		if e.Name.Local == "ignore" {
			names = append(names, e.Value("name"))
		}
		return nil
	})
	return names, err
}
