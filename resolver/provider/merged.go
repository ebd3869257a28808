package provider

import (
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// The properties by which an upper layer changes those below it.
const (
	propHideResource   = "sling:hideResource"
	propHideChildren   = "sling:hideChildren"
	propHideProperties = "sling:hideProperties"
	propOrderBefore    = "sling:orderBefore"
)

// Merged provides the search paths laid over one another, the first on top, as
// Sling does at /mnt/overlay. It must be mounted at root.
//
// A layer's properties replace those below, and its new children come last. It
// may also hide a resource, hide children or properties by name or all with "*"
// ("!name" spares one), and put a child before a sibling.
func Merged(root string) resolver.Provider { return merged{root} }

type merged struct{ root string }

// layers returns the resources that make up one merged resource, the lowest first.
func (m merged) layers(site *resolver.Resolver, name string) []resolver.Resource {
	var layers []resolver.Resource
	for _, top := range slices.Backward(site.SearchPath()) {
		top = path.Clean(top)
		if resolver.Within(top, m.root) || resolver.Within(path.Join(top, name), m.root) {
			continue // it would be a layer of itself
		}
		if hiddenOnTheWay(site, top, name) {
			layers = nil
		}
		if layer, ok := site.Get(path.Join(top, name)); ok && !hiddenAbove(site, top, name) {
			layers = append(layers, layer)
		}
	}
	return layers
}

// hiddenAbove reports whether the layer hides name or an ancestor outright.
func hiddenAbove(site *resolver.Resolver, top, name string) bool {
	for ; name != "."; name = path.Dir(name) {
		if layer, _ := site.Get(path.Join(top, name)); layer.Props.Bool(propHideResource) {
			return true
		}
	}
	return false
}

// hiddenOnTheWay reports whether the layer hides what lower ones have at name.
func hiddenOnTheWay(site *resolver.Resolver, top, name string) bool {
	for child := name; child != "."; child = path.Dir(child) {
		if parent, _ := site.Get(path.Join(top, path.Dir(child))); hides(parent.Props.Texts(propHideChildren), path.Base(child)) {
			return true
		}
	}
	return hiddenAbove(site, top, name)
}

func hides(list []string, name string) bool {
	if slices.Contains(list, "!"+name) {
		return false
	}
	return slices.ContainsFunc(list, func(item string) bool { return item == name || item == "*" || strings.HasPrefix(item, "!") })
}

func (m merged) Props(site *resolver.Resolver, name string) (resolver.Props, bool) {
	layers := m.layers(site, name)
	var props resolver.Props
	for _, layer := range layers {
		for prop := range props.All() {
			if hides(layer.Props.Texts(propHideProperties), prop) {
				props = props.Without(prop)
			}
		}
		props = props.Merge(layer.Props)
	}
	for _, instruction := range [...]string{propHideResource, propHideChildren, propHideProperties, propOrderBefore} {
		props = props.Without(instruction)
	}
	return props, len(layers) > 0
}

func (m merged) Children(site *resolver.Resolver, name string) []string {
	var names []string
	for _, layer := range m.layers(site, name) {
		children := site.Children(layer.Path)
		for _, child := range children {
			if !slices.Contains(names, child.Name()) {
				names = append(names, child.Name())
			}
		}
		for _, child := range children {
			names = moveBefore(names, child.Name(), child.Props.Text(propOrderBefore))
		}
	}
	return slices.DeleteFunc(names, func(child string) bool { return len(m.layers(site, path.Join(name, child))) == 0 })
}

func moveBefore(names []string, name, sibling string) []string {
	if sibling == name || !slices.Contains(names, sibling) {
		return names
	}
	names = slices.DeleteFunc(names, func(other string) bool { return other == name })
	return slices.Insert(names, slices.Index(names, sibling), name)
}
