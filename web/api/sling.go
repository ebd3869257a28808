package api

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/compare"
	"github.com/waymark/waymark/web/internal/sling/deploy"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A Sling is a running Sling or AEM server. Its methods give the responses of the routes
// below /api/v1/server without HTTP, and act on a store as [store.Operator]. They sign in
// with WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD, or WAYMARK_SLING_TOKEN.
type Sling struct {
	URL      string
	Log      *slog.Logger      // nil means [slog.Default]
	Progress func(step string) // may be nil
}

// ParseSlingURL returns a server's URL as responses spell it, or says why it is none.
func ParseSlingURL(text string) (string, error) {
	server, err := client.New(text, client.Credentials{})
	if err != nil {
		return "", err
	}
	return server.URL(), nil
}

// Pull brings the server's changes into the store, as one revision.
func (s Sling) Pull(ctx context.Context, into *store.Store, request PullRequest) (PullAnswer, error) {
	connection, err := s.connect(into)
	if err != nil {
		return PullAnswer{}, err
	}
	defer connection.Close()
	return runPull(ctx, connection, into, store.Operator, request, s.Progress)
}

// Deploy sends the server what differs. A change that is held or not live is no error: see the answer.
func (s Sling) Deploy(ctx context.Context, from *store.Store, dryRun bool) (DeployAnswer, error) {
	connection, err := s.connect(from)
	if err != nil {
		return DeployAnswer{}, err
	}
	defer connection.Close()
	return runDeploy(ctx, connection, store.Operator, deploy.Options{DryRun: dryRun, Progress: s.Progress})
}

// Compare holds the server's answers against a snapshot's, for the URLs or, with none, for those
// that matter. from is the store of the snapshot, which may be nil for one that was read from files.
func (s Sling) Compare(
	ctx context.Context, snapshot *resolver.Snapshot, from *store.Store, env string, urls []string,
) (CompareAnswer, error) {
	requests, err := parseURLs(urls)
	if err != nil {
		return CompareAnswer{}, err
	}
	site := compare.Site{Snapshot: snapshot}
	if from != nil {
		site.Revision = from.State().Revision
		if site.Pulled, err = mirror.Load(from); err != nil {
			return CompareAnswer{}, err
		}
	}
	server, err := sling.NewClient(s.URL, nil, s.log())
	if err != nil {
		return CompareAnswer{}, err
	}
	defer server.Close()
	report, err := compare.RunOn(ctx, site, server, compare.Options{Requests: requests, Env: env, Progress: s.Progress})
	if err != nil {
		return CompareAnswer{}, err
	}
	return compareAnswerOf(report), nil
}

func (s Sling) connect(to *store.Store) (*sling.Connection, error) {
	server, err := sling.NewClient(s.URL, nil, s.log())
	if err != nil {
		return nil, err
	}
	return sling.New(sling.Config{Store: to, Policy: policy.New(to), Client: server, Log: s.log()}), nil
}

func (s Sling) log() *slog.Logger { return cmp.Or(s.Log, slog.Default()) }
