package upload

import (
	"context"
	"errors"
	"hash/maphash"
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

// Options are the choices that a user has about an import.
type Options struct {
	Env, At, Host string
	Replace       bool
	Columns       string // roles, as for [format.ParseColumns]
}

// A Mode says how an import is committed, as in a [policy.Change].
type Mode struct{ DryRun, Force bool }

// Progress says in words how far an import is.
type Progress struct{ Step, Detail string }

// A Result is what came of an upload.
type Result struct {
	Message  string // names the files
	Report   format.Report
	Saved    bool
	Outdated bool           // it was not saved, since it would not do what was shown
	Samples  []Sample       // once it is saved
	DryRun   policy.Outcome // until then

	effect effect
}

// An Importer reads one upload at a time, which bounds the memory that imports
// take. It is safe for concurrent use.
type Importer struct {
	store  *store.Store
	policy *policy.Policy
	turn   chan struct{}
	seed   maphash.Seed
}

// NewImporter returns an Importer that writes through the policy.
func NewImporter(s *store.Store, p *policy.Policy) *Importer {
	return &Importer{store: s, policy: p, turn: make(chan struct{}, 1), seed: maphash.MakeSeed()}
}

// Import saves an upload as one revision of the user's, or in a dry run says
// what that would do. The outcome and the error are those of [policy.Policy.Apply].
func (im *Importer) Import(ctx context.Context, user string, u *Upload, opts Options, mode Mode) (format.Report, policy.Outcome, error) {
	return im.persist(ctx, task{user: user, upload: u, opts: opts, progress: func(*Progress) {}}, mode)
}

// maxAttempts is how often an upload is read before others' changes have their way.
const maxAttempts = 3

// persist reads the upload again if a change that was saved meanwhile conflicts with it.
func (im *Importer) persist(ctx context.Context, t task, mode Mode) (format.Report, policy.Outcome, error) {
	for attempt := 1; ; attempt++ {
		report, outcome, err := im.apply(ctx, t, mode)
		if store.KindOf(err) != store.Conflict || outcome.NeedsForce || attempt == maxAttempts {
			return report, outcome, err
		}
	}
}

func (im *Importer) apply(ctx context.Context, t task, mode Mode) (report format.Report, outcome policy.Outcome, err error) {
	err = im.read(ctx, t, func(files *format.Import, state store.State) (err error) {
		// A list's operations repeat the values that its pages had in that state.
		change := policy.Change{Message: files.Message, Base: &state.Revision, DryRun: mode.DryRun, Force: mode.Force, Imported: true, Ops: files.Ops}
		if outcome, err = im.policy.Apply(ctx, t.user, change); err == nil {
			report = reportOf(files, outcome)
		}
		return err
	})
	return report, outcome, err
}

func reportOf(files *format.Import, outcome policy.Outcome) format.Report {
	report := files.Report(outcome.Outcome)
	report.Objections = outcome.Objections
	return report
}

// A task is one pass over an upload.
type task struct {
	user      string
	upload    *Upload
	opts      Options
	shown     *effect         // if set, the upload is saved, provided that it has this effect
	confirmed []check.Verdict // the checks that the user lets fail
	progress  func(*Progress)
}

// read waits its turn, and hands use the upload as it reads against one state.
func (im *Importer) read(ctx context.Context, t task, use func(*format.Import, store.State) error) error {
	select {
	case im.turn <- struct{}{}:
		defer func() { <-im.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	t.progress(&Progress{Step: "Reading the files"})
	source, err := t.upload.source()
	if err != nil {
		return err
	}
	state := im.store.State()
	columns, err := format.ParseColumns(t.opts.Columns)
	if err != nil {
		return err
	}
	files, err := format.ReadInto(state.Snapshot, t.opts.Env, source, format.Options{
		At: t.opts.At, Replace: t.opts.Replace, Host: t.opts.Host, Columns: columns,
		Progress: func(at format.Progress) { t.progress(&Progress{Step: "Reading the files", Detail: at.String()}) },
	})
	if err != nil {
		return err
	}
	err = use(files, state)
	if refusal, ok := errors.AsType[*store.Error](err); ok && refusal.Kind == store.Forbidden && refusal.Path == "" {
		if path := firstRedirect(state.Snapshot.Tree(), files.Ops); path != "" && Limit(im.policy.Rights(t.user)) > 0 {
			err = &store.Error{Kind: store.Forbidden, Path: path, Message: "Only an admin can import redirects. Take them out, and keep the aliases and vanity paths."}
		}
	}
	return files.Blame(err)
}

// firstRedirect returns a rule that the operations add or change, or "". The
// policy refuses an author's rules as a whole, which names no row.
func firstRedirect(before *resolver.Tree, ops []store.Op) string {
	after, err := store.Apply(before, ops)
	if err != nil {
		return ""
	}
	for d := range resolver.Diff(before, after) {
		props := d.After.Props()
		if props != d.Before.Props() && props.Has(resolver.PropRedirect) && !props.Has(resolver.PropVanityPath) {
			return d.Path
		}
	}
	return ""
}

// review previews an upload, and saves it if the task has been shown just that.
func (im *Importer) review(ctx context.Context, t task) (result Result, err error) {
	err = im.read(ctx, t, func(files *format.Import, state store.State) error {
		t.progress(&Progress{Step: "Comparing with the site"})
		result.Message, result.Report = files.Message, format.Report{Notes: files.Notes, Columns: files.Columns}
		tree, err := store.Apply(state.Snapshot.Tree(), files.Ops)
		if err != nil {
			return err
		}
		result.effect = im.effectOf(state.Snapshot.Tree(), tree, files.Notes)
		save := t.shown != nil && *t.shown == result.effect
		change := policy.Change{Message: files.Message, DryRun: !save, Imported: true, Ops: files.Ops}
		if save {
			t.progress(&Progress{Step: "Saving"})
			change.Base = &state.Revision
			change.Force = len(t.confirmed) > 0 && slices.Equal(t.confirmed, check.Broken(state.Snapshot, state.Snapshot.Next(tree)))
		}
		outcome, err := im.policy.Apply(ctx, t.user, change)
		if err != nil {
			return err
		}
		result.Report = reportOf(files, outcome)
		if result.Saved = save; save {
			result.Samples = samples(outcome.Before, outcome.After, t.opts.Env)
		} else {
			result.DryRun = outcome
		}
		result.Outdated = t.shown != nil && !save
		return nil
	})
	if unclear, ok := errors.AsType[*format.ColumnsError](err); ok {
		result.Report.Columns = []format.ListColumns{unclear.ListColumns}
	}
	if t.shown != nil && store.KindOf(err) == store.Conflict { // Somebody saved meanwhile, or other checks fail.
		t.shown = nil
		result, err = im.review(ctx, t)
		result.Outdated = true
	}
	return result, err
}

// An effect is a fingerprint of all that a preview stands for, listed or not.
type effect uint64

func (im *Importer) effectOf(before, after *resolver.Tree, notes []format.Note) effect {
	type change struct {
		path           string
		added, removed bool
		before, after  resolver.Props
	}
	var h maphash.Hash
	h.SetSeed(im.seed)
	for d := range resolver.Diff(before, after) {
		maphash.WriteComparable(&h, change{d.Path, d.Before == nil, d.After == nil, d.Before.Props(), d.After.Props()})
	}
	for _, note := range notes {
		maphash.WriteComparable(&h, note)
	}
	return effect(h.Sum64())
}
