package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
	"github.com/waymark/waymark/web/internal/sling/pull"
)

// Options say what to compare.
type Options struct {
	// Requests are what to ask. With none, Run chooses the URLs that matter.
	Requests []resolver.Request
	Env      string       // "" means that of earlier pulls, or else the default
	Pages    int          // the size of the sample of pages; 0 means 200
	Progress func(string) // may be nil; it is told each step, in a few words
}

// A Site is Waymark's side of a comparison.
type Site struct {
	Snapshot *resolver.Snapshot
	Revision uint64
	Pulled   mirror.State // the zero value if nothing has been pulled
}

// A run is one comparison of a site with a server.
type run struct {
	Options
	explainer
	state mirror.State
	asker *asker
}

// Run is [RunOn] for what a store holds.
func Run(ctx context.Context, s *store.Store, c *client.Client, options Options) (Report, error) {
	pulled, err := mirror.Load(s)
	if err != nil {
		return Report{}, err
	}
	current := s.State()
	return RunOn(ctx, Site{Snapshot: current.Snapshot, Revision: current.Revision, Pulled: pulled}, c, options)
}

// RunOn compares a site's answers with the server's. It changes neither. To choose
// URLs, or to explain a difference, it reads as much of the server as a pull does.
func RunOn(ctx context.Context, site Site, c *client.Client, options Options) (Report, error) {
	if options.Pages < 0 {
		return Report{}, store.Errorf(store.Invalid,
			"the sample cannot have %d pages: give a positive number", options.Pages)
	}
	if options.Progress == nil {
		options.Progress = func(string) {}
	}
	r := &run{Options: options, explainer: explainer{client: c}, state: site.Pulled}
	if err := r.prepare(ctx, site.Snapshot); err != nil {
		return Report{}, err
	}
	report := Report{
		Server: c.URL(), Env: r.ours.Name(), Revision: site.Revision,
		HasConsole: r.asker.hasConsole, Version: r.version,
	}

	questions := questionsFor(options.Requests)
	if len(questions) == 0 {
		chosen := choose(r.versions(ctx), cmp.Or(options.Pages, defaultPages), report.HasConsole)
		questions = chosen.questions
		report.Notes = slices.Concat(chosen.notes, r.limits())
	}
	r.Progress("Asking the URLs")
	comparisons, err := r.asker.askAll(ctx, questions)
	if err != nil {
		return Report{}, err
	}
	if slices.ContainsFunc(comparisons, func(c Comparison) bool { return c.Agreement == Differs }) {
		r.readServer(ctx)
	}
	for i := range comparisons {
		if comparisons[i].Agreement == Differs {
			r.explain(ctx, questions[i], &comparisons[i])
		}
	}
	report.add(comparisons)
	return report, ctx.Err()
}

// prepare compiles Waymark's versions of the site, and learns what the server can be asked.
func (r *run) prepare(ctx context.Context, snapshot *resolver.Snapshot) (err error) {
	if r.ours, err = snapshot.Resolver(cmp.Or(r.Env, r.state.Scope.Env)); err != nil {
		return store.Errorf(store.NotFound, "%v", err)
	}
	if r.asker, err = newAsker(ctx, r.client, r.ours); err != nil {
		return err
	}
	if r.version, err = r.client.ResolverVersion(ctx); err != nil && !errors.Is(err, client.ErrNoConsole) {
		return err
	}
	return nil
}

// readServer compiles, once, the versions that explain a difference. A server that
// cannot be read can still be asked, so a failure only leaves the causes unknown.
func (r *run) readServer(ctx context.Context) {
	if r.plain != nil {
		return
	}
	r.Progress("Reading the server")
	r.plain = r.ours
	r.readErr = r.compileVersions(ctx)
}

func (r *run) compileVersions(ctx context.Context) error {
	scope := mirror.Scope{Roots: []string{pull.DefaultRoot}, Env: r.ours.Name(), MapLocation: r.ours.MapRoot()}
	plain, err := r.asOnServer(mirror.State{Scope: scope}, r.ours.Tree())
	if err != nil {
		return err
	}
	r.plain = plain
	base := new(resolver.Tree)
	if r.state.Server == r.client.URL() && r.state.Scope.Env == r.ours.Name() {
		scope.Roots = r.state.Scope.Roots
		base = r.state.Base
		if r.lastSeen, err = r.asOnServer(r.state, base); err != nil {
			return err
		}
	}
	server, err := pull.Read(ctx, r.client, scope, base)
	if err != nil {
		return err
	}
	r.stored, err = r.asOnServer(server, server.Base)
	return err
}

func (r *run) asOnServer(state mirror.State, tree *resolver.Tree) (*resolver.Resolver, error) {
	tree, err := state.AsOnServer(tree, r.ours.Tree())
	if err != nil {
		return nil, err
	}
	return resolver.NewSnapshot(tree).Resolver(r.ours.Name())
}

// versions returns Waymark's version of the site and, if it can be read, the server's.
func (r *run) versions(ctx context.Context) []*resolver.Resolver {
	r.readServer(ctx)
	if r.stored == nil {
		return []*resolver.Resolver{r.ours}
	}
	return []*resolver.Resolver{r.ours, r.stored}
}

// limits returns sentences about what this server does not let a comparison see.
func (r *run) limits() (notes []string) {
	if !r.asker.hasConsole {
		notes = append(notes, "The server's Felix console cannot be used, so links, settings and the version of Sling were not checked, and pages were told apart by their JSON.")
	}
	if r.version != "" && r.version != reproducedVersion {
		notes = append(notes, fmt.Sprintf("The server runs version %s of the resolver, and Waymark reproduces %s.", r.version, reproducedVersion))
	}
	if !r.asker.readsRoot {
		notes = append(notes, noteNoRoot)
	}
	if r.readErr != nil {
		notes = append(notes, fmt.Sprintf("What only the server has was not asked, since its pages and rules could not be read: %v.", r.readErr))
	}
	return notes
}
