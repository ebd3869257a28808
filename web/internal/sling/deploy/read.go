package deploy

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
	"github.com/waymark/waymark/web/internal/sling/pull"
)

// readServer returns the server's whole map tree, and those nodes of the items' properties
// that it has. Their ancestors are in the tree too, but empty.
func readServer(
	ctx context.Context, c *client.Client, scope mirror.Scope, items []mirror.Item,
) (*resolver.Tree, error) {
	rules, err := pull.ReadRules(ctx, c, scope.MapLocation)
	if err != nil {
		return nil, err
	}
	isNeeded := map[string]bool{}
	for _, item := range items {
		if item.Kind == mirror.Property {
			isNeeded[item.Path] = true
		}
	}
	paths := slices.Sorted(maps.Keys(isNeeded))
	nodes := make([]*resolver.Node, len(paths))
	err = client.Each(ctx, len(paths), func(ctx context.Context, i int) (err error) {
		nodes[i], err = readNode(ctx, c, paths[i], 0)
		return err
	})
	if err != nil {
		return nil, err
	}
	editor := rules.Edit()
	for i, node := range nodes {
		if node == nil {
			continue
		}
		if err := editor.Put(paths[i], node.Props()); err != nil {
			return nil, err
		}
	}
	return editor.Commit(), nil
}

// readNode returns nil for a node that is missing, or that cannot be read even by way of an ancestor.
func readNode(ctx context.Context, c *client.Client, path string, levels int) (*resolver.Node, error) {
	if !client.CanAsk(path) {
		parent, name := resolver.Split(path)
		node, err := readNode(ctx, c, parent, levels+1)
		return node.Child(name), err
	}
	node, err := c.Read(ctx, path, levels)
	if errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrTooMany) {
		return nil, nil
	}
	return node, err
}
