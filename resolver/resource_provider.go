package resolver

import "strings"

// A Provider supplies read-only resources below the root at which it is mounted;
// see [WithProvider]. Its paths are relative to that root, which is ".". It must
// be safe for concurrent use. Its resources have no aliases or vanity paths.
type Provider interface {
	// Props returns a resource's properties, and reports whether it is there.
	Props(r *Resolver, path string) (Props, bool)
	// Children returns the names of a resource's children, in order.
	Children(r *Resolver, path string) []string
}

// A mountedProvider is a provider with the root and name that [WithProvider] gave it.
type mountedProvider struct {
	root, name string
	Provider
}

// relativePath returns a path as the provider knows it, if it lies within its root.
func (m mountedProvider) relativePath(path string) (string, bool) {
	if path == m.root {
		return ".", true
	}
	if !Within(path, m.root) || CheckPath(path) != nil {
		return "", false
	}
	return strings.TrimPrefix(path[len(m.root):], "/"), true
}

// providedResource asks the providers for a path, the one with the longest root first.
func (r *Resolver) providedResource(path string) (Resource, bool) {
	for _, m := range r.extensions.providers {
		relative, ok := m.relativePath(path)
		if !ok {
			continue
		}
		if props, ok := m.Props(r, relative); ok {
			return Resource{
				Path:         path,
				Props:        props,
				Provider:     m.name,
				provider:     m.Provider,
				providerPath: relative,
			}, true
		}
	}
	return Resource{}, false
}

// leadsToProvider reports whether a provider's root is at or below path.
func (r *Resolver) leadsToProvider(path string) bool {
	for _, m := range r.extensions.providers {
		if Within(m.root, path) {
			return true
		}
	}
	return false
}

// underProvider reports whether a provider's root is at or above path. A provider
// may read any part of the tree, so any edit may change what is found there.
func (r *Resolver) underProvider(path string) bool {
	for _, m := range r.extensions.providers {
		if Within(path, m.root) {
			return true
		}
	}
	return false
}

// lookUpProvided asks the providers for a path, and then for the path cut at each
// of its dots, from the last. It gives up at a cut that only the tree has.
func (r *Resolver) lookUpProvided(path string, trace *tracer) (foundPath, bool) {
	for cut := strings.TrimRight(path, "/"); cut != ""; cut = beforeLastDot(cut) {
		resource, ok := r.providedResource(cut)
		if !ok && r.tree.Node(cut) != nil {
			break
		}
		if ok || r.leadsToProvider(cut) {
			found := foundPath{path: cut, info: path[len(cut):]}
			trace.provided(path, found, resource.Provider)
			return found, true
		}
	}
	return foundPath{}, false
}

// lookUpWithProviders is [Tree.lookUp] for the tree together with its providers.
func (r *Resolver) lookUpWithProviders(path string, trace *tracer) (foundPath, bool) {
	if found, ok := r.lookUpProvided(path, trace); ok {
		return found, true
	}
	found, reached, ok := r.tree.lookUp(nil, path, trace)
	if reached.roundabout {
		// The provider answers for that resource, and reads paths as plain names.
		if resource, provided := r.providedResource(found.path); provided {
			trace.notProvided(path, resource.Provider)
			return foundPath{}, false
		}
	}
	if ok || reached.property != "" {
		return found, ok
	}
	// Aliases may have led as far as a provider's root.
	if unaliased := Join(reached.path(), found.info); unaliased != path {
		return r.lookUpProvided(unaliased, trace)
	}
	return foundPath{}, false
}

// TreeOnly reports whether no provider is mounted at, above or below path. If so,
// the tree's [Node] tells all, and lists children at less cost.
func (r *Resolver) TreeOnly(path string) bool {
	for _, m := range r.extensions.providers {
		if Within(path, m.root) || Within(m.root, path) {
			return false
		}
	}
	return true
}
