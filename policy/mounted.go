package policy

import (
	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// refuseMounted refuses operations that name a node from a provider, whoever asks.
func refuseMounted(ops []store.Op, snapshot *resolver.Snapshot) error {
	for r := range guard.Resolvers(snapshot) {
		if r.TreeOnly("/") {
			return nil
		}
		for _, op := range ops {
			for _, path := range pathsWritten(op) {
				if resource, _ := r.Get(guard.PageOf(path)); resource.Provider != "" && resolver.CheckPath(path) == nil {
					return errorAt(store.Forbidden, path, "", "%s comes from the provider %s, and is read-only: change it at its source, or ask the operator to unmount it",
						resource.Path, resource.Provider)
				}
			}
		}
	}
	return nil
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
