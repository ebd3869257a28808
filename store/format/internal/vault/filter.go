package vault

import (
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

	places    map[string]int  // in Roots, by path
	ancestors map[string]bool // of the roots
}

// A Root is one subtree of a filter.
type Root struct {
	Path string
	Mode string // in lower case, and empty for the default
	Line int
	// Unsure is set if a pattern could not be read, and is left out of account.
	Unsure bool

	nodeRules, propertyRules rules
}

type rule struct {
	pattern *regexp.Regexp
	include bool
}

// Of rules, the last that matches decides, or else the opposite of the first.
type rules []rule

func (rs rules) include(path string) bool {
	for _, rule := range slices.Backward(rs) {
		if rule.pattern.MatchString(path) {
			return rule.include
		}
	}
	return len(rs) == 0 || !rs[0].include
}

var modes = []string{"replace", "merge", "merge_properties", "update", "update_properties"}

// ReadFilter reads a filter.xml.
func (b *Budget) ReadFilter(file *text.File) (Filter, error) {
	filter := Filter{places: map[string]int{}, ancestors: map[string]bool{}}
	var root *Root
	err := xmlscan.Walk(file, func(e xmlscan.Element) (err error) {
		switch name := e.Name.Local; {
		case e.Depth == 0 && name == "workspaceFilter":
		case e.Depth == 1 && name == "filter":
			if root, err = readRoot(file, e); err == nil {
				filter.add(root)
			}
		case e.Depth == 2 && (name == "include" || name == "exclude"):
			b.patterns++
			root.addRule(file, e)
			err = b.check()
		case e.Depth <= 2:
			expected := [...]string{"workspaceFilter", "filter", "include or exclude"}[e.Depth]
			err = file.Errorf(e.Offset, "FileVault refuses the element %.40s here, where it expects %s", name, expected)
		}
		return err
	})
	return filter, err
}

func readRoot(file *text.File, e xmlscan.Element) (*Root, error) {
	root := &Root{Path: path.Join("/", e.Value("root")), Mode: strings.ToLower(e.Value("mode")), Line: e.Line}
	switch err := resolver.CheckPath(root.Path); {
	case e.Value("root") == "":
		return nil, file.Errorf(e.Offset, "this filter has no root: give it one, such as /etc/map")
	case err != nil:
		return nil, file.Errorf(e.Offset, "%v", err)
	case root.Mode != "" && !slices.Contains(modes, root.Mode):
		return nil, file.Errorf(e.Offset, "FileVault refuses the mode %.40q: use one of %s", root.Mode, strings.Join(modes, ", "))
	}
	return root, nil
}

func (r *Root) addRule(file *text.File, e xmlscan.Element) {
	pattern, err := regexp.Compile("^(?:" + e.Value("pattern") + ")$")
	if err != nil || strings.Contains(e.Value("pattern"), "&&") { // Go would misread Java's intersection of sets.
		file.Warnf(e.Offset, "Waymark cannot apply this pattern, so it does not check what is installed below %s, and removes nothing there.", r.Path)
		r.Unsure = true
		return
	}
	list := &r.nodeRules
	if strings.EqualFold(e.Value("matchProperties"), "true") {
		list = &r.propertyRules
	}
	*list = append(*list, rule{pattern, e.Name.Local == "include"})
}

// add passes over a second root with one path, which decides nothing.
func (f *Filter) add(root *Root) {
	if _, taken := f.places[root.Path]; taken {
		return
	}
	f.places[root.Path], f.Roots = len(f.Roots), append(f.Roots, root)
	for above := root.Path; above != "/"; {
		above, _ = resolver.Split(above)
		f.ancestors[above] = true
	}
}

// RootOf returns the root that decides about a node, which is the first that
// it lies in, or nil.
func (f Filter) RootOf(node string) *Root {
	first := len(f.Roots)
	for below := ""; node != below && first > 0; {
		if i, ok := f.places[node]; ok {
			first = min(first, i)
		}
		below = node
		node, _ = resolver.Split(node)
	}
	if first == len(f.Roots) {
		return nil
	}
	return f.Roots[first]
}

// LeadsToRoot reports whether a node lies above a root.
func (f Filter) LeadsToRoot(node string) bool { return f.ancestors[node] }

// Includes reports whether a server installs a node at or below the root.
func (r *Root) Includes(node string) bool { return r != nil && r.nodeRules.include(node) }

// IncludesProperty reports whether a server installs, or removes, a property of
// a node that it installs.
func (r *Root) IncludesProperty(node, name string) bool {
	return len(r.propertyRules) == 0 || r.propertyRules.include(resolver.Join(node, name))
}

// KeepsOld reports whether a server keeps its own version of a node that the
// package has too.
func (r *Root) KeepsOld() bool {
	return r != nil && (r.Mode == "merge" || r.Mode == "merge_properties")
}

// Deletes reports whether a server removes the nodes that the package lacks.
func (r *Root) Deletes() bool { return r.Mode == "" || r.Mode == "replace" }

// ReadIgnored returns the file names that a settings.xml says to skip.
func ReadIgnored(file *text.File) (names []string, err error) {
	err = xmlscan.Walk(file, func(e xmlscan.Element) error {
		if e.Name.Local == "ignore" {
			names = append(names, e.Value("name"))
		}
		return nil
	})
	return names, err
}
