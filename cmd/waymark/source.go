package main

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/waymark/waymark/cmd/waymark/internal/remote"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/api"
)

// storeFlags name a store.
type storeFlags struct {
	Data   string `placeholder:"DIR" xor:"source" help:"The data folder of a store that no server has open."`
	Server string `placeholder:"URL" xor:"source" help:"A running server. Its API token is taken from WAYMARK_TOKEN."`
}

func (f storeFlags) require() error {
	if f == (storeFlags{}) {
		return errors.New("say where the store is, with --data DIR or --server URL")
	}
	return nil
}

// readFlags say what files do not say for themselves.
type readFlags struct {
	At     string   `placeholder:"PATH" help:"The node that a JSON file or a folder describes."`
	Host   string   `placeholder:"HOST" help:"The host of a list's redirects from a bare path. Default: every host."`
	Column []string `placeholder:"ROLE" help:"What a list's columns hold, from the left: source, target, status, page, alias, vanity or skip. Repeat it, or use commas."`
}

func (f *readFlags) options() (format.Options, error) {
	columns, err := format.ParseColumns(strings.Join(f.Column, ","))
	return format.Options{At: f.At, Host: f.Host, Columns: columns}, err
}

// sourceFlags name a site, and the environment to see it in.
type sourceFlags struct {
	Store storeFlags `embed:""`
	From  []string   `placeholder:"PATH" xor:"source" sep:"none" help:"A file or folder to read, with no store. Repeatable."`
	Read  readFlags  `embed:""`
	Env   string     `placeholder:"NAME" help:"The environment: its run modes, joined with dots."`
	Set   []override `placeholder:"KEY=VALUE" sep:"none" help:"Override a setting, by its Sling name. Repeatable."`

	Mount   []mount `placeholder:"PATH=DIR" sep:";" help:"Show a folder, read-only, at a repository path. Repeatable."`
	Overlay bool    `help:"Show the search paths, merged, at /mnt/overlay."`
}

func (f *sourceFlags) Validate() error {
	switch {
	case f.Store == storeFlags{} && len(f.From) == 0:
		return errors.New("say where the site is, with --from PATH, --data DIR or --server URL")
	case f.Read.At != "" && len(f.From) == 0:
		return errors.New("--at places the files of --from, and there are none")
	case (f.Read.Host != "" || len(f.Read.Column) > 0) && len(f.From) == 0:
		return errors.New("--host and --column are for the lists of --from, and there are none")
	case (len(f.Mount) > 0 || f.Overlay) && f.Store.Server != "":
		return errors.New("only a server's operator can mount: give --mount and --overlay to waymark serve")
	case len(f.Set) > 0 && f.Store.Server != "":
		return errors.New("--set cannot change a server's settings: choose an environment with --env")
	}
	_, err := f.Read.options()
	return err
}

// A site answers questions. An error means that it can answer no more; what is
// wrong with one question is in its answer.
type site interface {
	Resolve(ctx context.Context, url string, header resolver.Header, trace bool) (api.ResolveAnswer, error)
	Map(ctx context.Context, path, request string, header resolver.Header, trace bool) (api.MapAnswer, error)
	Export(ctx context.Context, w io.Writer, opts format.ExportOptions) ([]format.Note, error)
	Find(ctx context.Context, query resolver.Query) (api.FindAnswer, error)
	Lint(ctx context.Context) ([]lint.Finding, error)
	Check(ctx context.Context, checks []check.Check) (api.CheckAnswer, error)
}

type localSite struct {
	snapshot *resolver.Snapshot
	env      string             // as it was asked for: "" if it was not
	resolver *resolver.Resolver // of that environment
}

func (s localSite) Resolve(_ context.Context, url string, header resolver.Header, trace bool) (api.ResolveAnswer, error) {
	return api.Resolve(s.resolver, url, header, trace), nil
}

func (s localSite) Map(_ context.Context, path, request string, header resolver.Header, trace bool) (api.MapAnswer, error) {
	return api.Map(s.resolver, path, request, header, trace), nil
}

func (f *sourceFlags) open(term terminal) (site, error) {
	if f.Store.Server != "" {
		return remote.New(f.Store.Server, f.Env)
	}
	settings := settingsOf(f.Set)
	snapshot, err := f.load(term, settings.Text("resource.resolver.map.location"))
	if err != nil {
		return nil, err
	}
	r, err := snapshot.Resolver(f.Env)
	if err != nil || len(f.Set) == 0 {
		return localSite{snapshot, f.Env, r}, err
	}
	tree, err := store.Apply(snapshot.Tree(), []store.Op{
		store.Set{Path: resolver.Join(resolver.EnvironmentsPath, r.Name()), Props: settings},
	})
	if err != nil {
		return nil, err
	}
	snapshot = snapshot.Next(tree)
	r, err = snapshot.Resolver(r.Name())
	return localSite{snapshot, f.Env, r}, err
}

// load reads the site into memory. A store is closed again at once, so that a
// long run of questions keeps no server from starting.
func (f *sourceFlags) load(term terminal, mapRoot string) (*resolver.Snapshot, error) {
	providers, err := providerOptions(f.Mount, f.Overlay)
	if err != nil {
		return nil, err
	}
	if f.Store.Data != "" {
		s, err := store.Open(f.Store.Data, store.Options{MustExist: true, Resolver: providers})
		if err != nil {
			return nil, err
		}
		return s.State().Snapshot, s.Close()
	}
	snapshot, err := f.snapshotOfFiles(term, mapRoot, providers...)
	if err != nil {
		return nil, err
	}
	if others := snapshot.Environments()[1:]; f.Env == "" && len(others) > 0 {
		printLine(term.err, "This is the default environment. --env chooses another: %s.", strings.Join(others, ", "))
	}
	return snapshot, nil
}

func (f *sourceFlags) snapshotOfFiles(term terminal, mapRoot string, options ...resolver.Option) (*resolver.Snapshot, error) {
	files, err := f.readFiles(term, mapRoot)
	if err != nil {
		return nil, err
	}
	printNotes(term.err, files.Notes)
	return snapshotOf(files, options...)
}

func (f *sourceFlags) readFiles(term terminal, mapRoot string) (*format.Import, error) {
	source, err := format.Disk(f.From...)
	if err != nil {
		return nil, err
	}
	opts, err := f.Read.options()
	if err != nil {
		return nil, err
	}
	progress := startProgress(term.err)
	defer progress.stop()
	opts.Progress, opts.MapRoot = progress.reading, mapRoot
	return format.ReadInto(nil, f.Env, source, opts)
}

// snapshotOf returns the site that the files make on their own.
func snapshotOf(files *format.Import, options ...resolver.Option) (*resolver.Snapshot, error) {
	tree, err := store.Apply(new(resolver.Tree), files.Ops)
	if err != nil {
		return nil, files.Blame(err)
	}
	return resolver.NewSnapshot(tree, options...), nil
}

// withStore opens a store for the length of a call.
func withStore(dir string, opts store.Options, use func(*store.Store) error) error {
	s, err := store.Open(dir, opts)
	if err != nil {
		return err
	}
	return errors.Join(use(s), s.Close())
}
