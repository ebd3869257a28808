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
type Filter []*Root

// A Root is one subtree of a filter.
type Root struct {
	Path string
	Mode string // in lower case, and empty for the default
	Line int
	// Unsure is set if a pattern could not be read, and is left out of account.
	Unsure bool

	rules []rule
}

type rule struct {
	pattern *regexp.Regexp
	include bool
}

// ReadFilter reads a filter.xml.
func ReadFilter(file *text.File) (Filter, error) {
	var filter Filter
	err := xmlscan.Walk(file, func(e xmlscan.Element) error {
		switch name := e.Name.Local; {
		case e.Depth == 1 && name == "filter":
			if e.Value("root") == "" {
				return file.Errorf(e.Offset, "this filter has no root: give it one, such as /etc/map")
			}
			filter = append(filter, &Root{Path: path.Join("/", e.Value("root")), Mode: strings.ToLower(e.Value("mode")), Line: e.Line})
		case e.Depth == 2 && len(filter) > 0 && (name == "include" || name == "exclude") && e.Value("matchProperties") != "true":
			root := filter[len(filter)-1]
			pattern, err := regexp.Compile("^(?:" + e.Value("pattern") + ")$")
			if err != nil {
				file.Warnf(e.Offset, "Waymark cannot apply this pattern, so it does not check what is installed below %s, and removes nothing there.", root.Path)
				root.Unsure = true
				return nil
			}
			root.rules = append(root.rules, rule{pattern, name == "include"})
		}
		return nil
	})
	return filter, err
}

// RootOf returns the root that decides about a node, or nil.
func (f Filter) RootOf(node string) *Root {
	for _, root := range f {
		if resolver.Within(node, root.Path) {
			return root
		}
	}
	return nil
}

// LeadsToRoot reports whether a node lies above a root.
func (f Filter) LeadsToRoot(node string) bool {
	return slices.ContainsFunc(f, func(root *Root) bool { return root.Path != node && resolver.Within(root.Path, node) })
}

// Includes reports whether a server installs a node at or below the root.
func (r *Root) Includes(node string) bool {
	if r == nil {
		return false
	}
	for _, rule := range slices.Backward(r.rules) {
		if rule.pattern.MatchString(node) {
			return rule.include
		}
	}
	return len(r.rules) == 0 || !r.rules[0].include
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
