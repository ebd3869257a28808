package console

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
)

// ContentRoot is where a repository usually keeps its pages.
const ContentRoot = "/content"

// PageLabel returns what a page is called on screen. The root, and nil, are "All pages".
func PageLabel(node *resolver.Node) string { return cmp.Or(node.Title(), node.Name(), "All pages") }

// Node returns the stored node at path, or nil.
func (r *Request) Node(path string) *resolver.Node { return r.State.Snapshot.Tree().Node(path) }

// IsConfig reports whether path lies among the rules and settings, where no page can be.
func (r *Request) IsConfig(path string) bool {
	roots := r.Resolver.ConfigRoots()
	return slices.ContainsFunc(roots, func(root string) bool { return resolver.Within(path, root) })
}

// EnvironmentOfRule returns an environment whose map tree holds path. It prefers
// the chosen one. ok is false if path is in no map tree.
func (r *Request) EnvironmentOfRule(path string) (name string, ok bool) {
	for _, name := range slices.Concat([]string{r.Frame.Env}, r.Frame.Environments) {
		env, err := r.State.Snapshot.Resolver(name)
		if err == nil && resolver.Within(path, env.Settings().MapLocation) {
			return name, true
		}
	}
	return "", false
}

// MountedAt returns the resource at path if it does not come from the store: it
// is a provider's, or a made-up ancestor of a provider's mount.
func MountedAt(env *resolver.Resolver, path string) (resolver.Resource, bool) {
	if env.TreeOnly(path) || resolver.CheckPath(path) != nil {
		return resolver.Resource{}, false
	}
	resource, found := env.Get(path)
	stored := resource.Provider == "" && env.Tree().Node(path) != nil
	return resource, found && !stored
}

// TypesAt returns a resource's type and its super types. Without a resource
// type it falls back on the primary type, and without that it is empty.
func TypesAt(env *resolver.Resolver, path string) views.Types {
	chain, cycleErr := env.DeclaredTypes(path)
	resource, _ := env.Get(path)
	if len(chain) == 0 && resource.Props.Has(resolver.PropPrimaryType) {
		chain, cycleErr = env.Types(resource)
	}
	return views.Types{Chain: chain, Cycle: ErrorText(cycleErr)}
}
