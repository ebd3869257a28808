package pull

import (
	"context"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// Read returns a state whose base is what a pull would read of the server. It saves nothing.
// The parts that cannot be asked for are taken from lastSeen.
func Read(ctx context.Context, c *client.Client, scope mirror.Scope, lastSeen *resolver.Tree) (mirror.State, error) {
	read, err := readServer(ctx, c, scope, lastSeen, func(int) {})
	if err != nil {
		return mirror.State{}, err
	}
	return mirror.State{Base: read.tree, Server: c.URL(), User: read.user, Scope: read.scope}, nil
}
