package sling

import (
	"context"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/compare"
)

// Compare holds the server's answers against Waymark's. It changes nothing, so it waits for no
// pull or deploy. It asks as the server's user, so the caller decides who may see the report.
func (c *Connection) Compare(ctx context.Context, options compare.Options) (compare.Report, error) {
	report, err := compare.Run(ctx, c.config.Store, c.config.Client, options)
	if err != nil && ctx.Err() == nil && store.KindOf(err) == store.Internal {
		return compare.Report{}, store.Errorf(store.Unreachable, "%v", err)
	}
	return report, err
}

// Ask is [Connection.Compare] for one request. The report has exactly one comparison.
func (c *Connection) Ask(ctx context.Context, env string, request resolver.Request) (compare.Report, error) {
	return c.Compare(ctx, compare.Options{Env: env, Requests: []resolver.Request{request}})
}
