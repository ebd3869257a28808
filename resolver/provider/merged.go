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
// Each layer is the resource with this name under one search path.
func (m merged) layers(r *resolver.Resolver, name string) []resolver.Resource {
	var layers []resolver.Resource
	for _, layerRoot := range slices.Backward(r.SearchPath()) {
		layerRoot = path.Clean(layerRoot)
		layerPath := path.Join(layerRoot, name)
		if resolver.Within(layerRoot, m.root) || resolver.Within(layerPath, m.root) {
			continue // The provider would be a layer of itself.
		}
		if hiddenByHideResource(r, layerRoot, name) {
			layers = nil
			continue
		}
		if hiddenByHideChildren(r, layerRoot, name) {
			layers = nil // That hides what lower layers have, but not this layer's own.
		}
		if layer, ok := r.Get(layerPath); ok {
			layers = append(layers, layer)
		}
	}
	return layers
}

// hiddenByHideResource reports whether a layer sets sling:hideResource on name or
// on one of its ancestors.
func hiddenByHideResource(r *resolver.Resolver, layerRoot, name string) bool {
	for ; name != "."; name = path.Dir(name) {
		resource, _ := r.Get(path.Join(layerRoot, name))
		if resource.Props.Bool(propHideResource) {
			return true
		}
	}
	return false
}

// hiddenByHideChildren reports whether a layer's sling:hideChildren covers name or
// one of its ancestors.
func hiddenByHideChildren(r *resolver.Resolver, layerRoot, name string) bool {
	for ; name != "."; name = path.Dir(name) {
		parent, _ := r.Get(path.Join(layerRoot, path.Dir(name)))
		if hides(parent.Props.Texts(propHideChildren), path.Base(name)) {
			return true
		}
	}
	return false
}

// hides reports whether a list of names to hide covers name. "*" hides all names,
// and "!other" hides all but other.
func hides(list []string, name string) bool {
	if slices.Contains(list, "!"+name) {
		return false
	}
	return slices.ContainsFunc(list, func(item string) bool {
		return item == name || item == "*" || strings.HasPrefix(item, "!")
	})
}

func (m merged) Props(r *resolver.Resolver, name string) (resolver.Props, bool) {
	layers := m.layers(r, name)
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

func (m merged) Children(r *resolver.Resolver, name string) []string {
	var names []string
	for _, layer := range m.layers(r, name) {
		children := r.Children(layer.Path)
		for _, child := range children {
			if !slices.Contains(names, child.Name()) {
				names = append(names, child.Name())
			}
		}
		for _, child := range children {
			names = moveBefore(names, child.Name(), child.Props.Text(propOrderBefore))
		}
	}
	isHidden := func(child string) bool { return len(m.layers(r, path.Join(name, child))) == 0 }
	return slices.DeleteFunc(names, isHidden)
}

// moveBefore puts name just before sibling, if names has that sibling.
func moveBefore(names []string, name, sibling string) []string {
	if sibling == name || !slices.Contains(names, sibling) {
		return names
	}
	names = slices.DeleteFunc(names, func(other string) bool { return other == name })
	return slices.Insert(names, slices.Index(names, sibling), name)
}
