package policy

import (
	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// refuseProviderNodes refuses operations on a page that a provider supplies in any
// environment, whoever asks.
func refuseProviderNodes(ops []store.Op, snapshot *resolver.Snapshot) error {
	for r := range guard.Resolvers(snapshot) {
		if r.TreeOnly("/") {
			return nil // No provider is mounted.
		}
		for _, op := range ops {
			for _, path := range pathsWritten(op) {
				if err := refuseProviderNode(r, path); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func refuseProviderNode(r *resolver.Resolver, path string) error {
	if resolver.CheckPath(path) != nil {
		return nil // The store refuses it, with a more useful error.
	}
	resource, _ := r.Get(guard.ContainingPage(path))
	if resource.Provider == "" {
		return nil
	}
	return errorAt(store.Forbidden, path, "",
		"%s comes from the provider %s, and is read-only: change it at its source, or ask the operator to unmount it",
		resource.Path, resource.Provider)
}

func pathsWritten(op store.Op) []string {
	switch op := op.(type) {
	case store.Set:
		return []string{op.Path}
	case store.Move:
		return []string{op.Path, op.To}
	case store.Delete:
		return []string{op.Path}
	case store.Order:
		return []string{op.Path}
	case store.Graft:
		return []string{op.Path}
	}
	return nil
}
