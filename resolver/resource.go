package resolver

import (
	"path"
	"strings"
)

// A Resource is a node of the tree, or what a [Provider] supplies in its place.
type Resource struct {
	Path     string `json:"path"`
	Props    Props  `json:"props"`
	Provider string `json:"provider,omitempty"` // its name; "" for the tree itself

	provider     Provider
	providerPath string // relative to the provider's root
}

// Name returns the last segment of the resource's path.
func (r Resource) Name() string {
	_, name := Split(r.Path)
	return name
}

// Origin returns the provider that supplied the resource, and its path there.
// The provider is nil for a node of the tree.
func (r Resource) Origin() (provider Provider, path string) { return r.provider, r.providerPath }

// Get returns the resource at a path, with no rule or alias applied. A relative
// path is tried under each search path in turn.
func (r *Resolver) Get(name string) (Resource, bool) {
	for _, candidate := range r.underSearchPath(name) {
		if resource, ok := r.resourceAt(path.Clean(candidate)); ok {
			return resource, true
		}
	}
	return Resource{}, false
}

// GetFrom is Get for a path that, unless it is absolute, is relative to base.
func (r *Resolver) GetFrom(base Resource, name string) (Resource, bool) {
	if !strings.HasPrefix(name, "/") {
		name = Join(base.Path, name)
	}
	return r.Get(name)
}

// resourceAt returns the decorated resource at a clean, absolute path. It makes
// up the missing ancestors of a provider's root, so that one can browse to it.
func (r *Resolver) resourceAt(path string) (Resource, bool) {
	resource, ok := r.providedResource(path)
	if !ok {
		node := r.tree.Node(path)
		resource = Resource{Path: path, Props: node.Props()}
		if node == nil && !r.leadsToProvider(path) {
			return resource, false
		}
	}
	for _, decorate := range r.extensions.decorators {
		resource = decorate(resource)
	}
	return resource, true
}

// ChildNames returns the names below an absolute path: those of the providers,
// longest root first, then the tree's, then those that lead to a provider's root.
func (r *Resolver) ChildNames(path string) []string {
	var names, towardsProviders []string
	for _, m := range r.extensions.providers {
		if relative, ok := m.relativePath(path); ok {
			names = append(names, m.Children(r, relative)...)
		} else if Within(m.root, path) {
			name, _, _ := strings.Cut(strings.TrimPrefix(m.root[len(path):], "/"), "/")
			towardsProviders = append(towardsProviders, name)
		}
	}
	provided := len(names)+len(towardsProviders) > 0
	for child := range r.tree.Node(path).Children() {
		names = append(names, child.name)
	}
	if provided {
		return withoutRepeats(append(names, towardsProviders...))
	}
	return names
}

// Children returns the resources that ChildNames names.
func (r *Resolver) Children(path string) []Resource {
	var children []Resource
	for _, name := range r.ChildNames(path) {
		if child, ok := r.resourceAt(Join(path, name)); ok {
			children = append(children, child)
		}
	}
	return children
}

// SearchPath returns where relative paths are looked for, each with a slash at
// both ends.
func (r *Resolver) SearchPath() []string { return r.underSearchPath("") }

// underSearchPath returns the absolute paths that path may stand for: itself,
// or, if it is relative, one under each search path.
func (r *Resolver) underSearchPath(path string) []string {
	if strings.HasPrefix(path, "/") {
		return []string{path}
	}
	paths := make([]string, len(r.searchPath))
	for i, root := range r.searchPath {
		paths[i] = root + path
	}
	return paths
}
