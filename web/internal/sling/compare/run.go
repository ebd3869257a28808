package compare

import (
	"context"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// Options say what to compare.
type Options struct {
	// Requests are what to ask. With none, Run chooses the URLs that matter.
	Requests []resolver.Request
	Env      string       // "" means that of earlier pulls, or else the default
	Pages    int          // the size of the sample of pages; 0 means 200
	Progress func(string) // may be nil; it is told each step, in a few words
}

// Run compares the store's answers with the server's. It changes neither.
func Run(ctx context.Context, s *store.Store, c *client.Client, options Options) (Report, error) {
	current := s.State()
	site, err := current.Snapshot.Resolver(options.Env)
	if err != nil {
		return Report{}, store.Errorf(store.NotFound, "%v", err)
	}
	comparisons, err := Ask(ctx, c, site, options.Requests)
	report := Report{Server: c.URL(), Env: site.Name(), Revision: current.Revision}
	report.add(comparisons)
	return report, err
}
