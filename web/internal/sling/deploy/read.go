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

// A reading is the part of the server that a deploy may write over.
type reading struct {
	// tree has the whole map tree, and those nodes of some items' properties that
	// the server has. Their ancestors are in it too, but empty.
	tree   *resolver.Tree
	unread []string // the map nodes whose children cannot be read
}

func readServer(ctx context.Context, c *client.Client, state mirror.State, items []mirror.Item) (reading, error) {
	rules, unread, err := pull.ReadRules(ctx, c, state.Scope.MapLocation, state.Base)
	if err != nil {
		return reading{}, err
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
		return reading{}, err
	}
	editor := rules.Edit()
	for i, node := range nodes {
		if node == nil {
			continue
		}
		if err := editor.Put(paths[i], node.Props()); err != nil {
			return reading{}, err
		}
	}
	return reading{editor.Commit(), unread}, nil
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

// isGoneOrReplaced reports whether a page's node is not the one that was pulled. A form creates
// what is missing, so a write to a page that has just been deleted leaves a node of another type.
func isGoneOrReplaced(path string, base, server *resolver.Tree) bool {
	node := server.Node(path)
	return node == nil || !mirror.SameValue(base.Node(path).Props(), node.Props(), resolver.PropPrimaryType)
}
