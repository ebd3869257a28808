package policy

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// A Policy decides who may change what in one store. It is safe for concurrent use.
type Policy struct {
	store    *store.Store
	rulebook atomic.Pointer[rulebook]
	guard    guard.Guard
	setUp    sync.Mutex
}

// New returns the policy of a store.
func New(s *store.Store) *Policy { return &Policy{store: s} }

// A Change is a list of operations, of which all happen or none.
type Change struct {
	Message string
	Base    *uint64 // the revision that the caller read, if it matters
	DryRun  bool
	Force   bool // an admin saves in spite of invalid values, new errors and failing checks
	// Imported says that the change brings in files as they are. Their faults are
	// why people come, so an admin need not confirm them; a failing check still
	// needs Force.
	Imported bool
	Ops      []store.Op

	overridden []string // the objections that an admin has already overruled, for the record
}

// An Outcome is what a change did, or in a dry run would do.
type Outcome struct {
	store.Outcome
	Findings     lint.Changes    // left empty when an admin's import is saved
	BrokenChecks []check.Verdict // the saved checks that passed before, and now fail
	// NeedsForce means that only an admin's Force saves the change. Without it, a
	// dry run just says so, and a real one returns this Outcome with a Conflict.
	NeedsForce bool
	Objections []string // why, in sentences; the last counts the rest if there are many
}

// Apply makes a change as a user. A refusal is a [*store.Error], and changes nothing.
func (p *Policy) Apply(ctx context.Context, user string, change Change) (Outcome, error) {
	// Asking early keeps a stranger's change from ever holding the writer lock.
	if err := p.Rights(user).authorise(change, p.store.State().Snapshot.Tree()); err != nil {
		return Outcome{}, err
	}
	return p.commit(ctx, user, change, func(before, after *resolver.Snapshot) (bool, error) {
		rights := p.rightsIn(before, user)
		return rights.admin, p.vet(ctx, rights, change, before, after)
	})
}

// Operate is Apply for the operator, who holds the data folder and so has an
// admin's rights without an account.
func (p *Policy) Operate(ctx context.Context, change Change) (Outcome, error) {
	return p.commit(ctx, store.Operator, change, func(before, after *resolver.Snapshot) (bool, error) {
		return true, validate(change, before, after)
	})
}

// commit saves a change that vet allows and that is confirmed if it has to be.
//
// What Force overrides is known only under the store's lock, when the revision's
// record is already written out. So an attempt whose record proves wrong is
// dropped, and made again with the right one.
func (p *Policy) commit(ctx context.Context, author string, c Change, vet func(before, after *resolver.Snapshot) (admin bool, err error)) (Outcome, error) {
	if err := refuseMounted(c.Ops, p.store.State().Snapshot); err != nil {
		return Outcome{}, err
	}
	var outcome Outcome
	wrongRecord := errors.New("the record does not say what is overridden")
	for {
		recorded := outcome.Objections
		confirmed := slices.Concat(c.overridden, recorded)
		change := store.Change{
			Author: author, Message: withConfirmation(c.Message, confirmed), Forced: len(confirmed) > 0,
			Base: c.Base, DryRun: c.DryRun, Ops: c.Ops,
		}
		lacksForce := false
		saved, err := p.store.Commit(ctx, change, func(before, after *resolver.Snapshot) error {
			admin, err := vet(before, after)
			if err == nil && before != outcome.Before {
				outcome = Outcome{Outcome: store.Outcome{Before: before, After: after}}
				err = outcome.weigh(ctx, c, admin)
			}
			switch {
			case err != nil || c.DryRun:
				return err
			case outcome.NeedsForce && !c.Force:
				lacksForce = true
				return errNeedsForce(outcome, admin)
			case !slices.Equal(outcome.Objections, recorded):
				return wrongRecord
			}
			return nil
		})
		switch {
		case err == nil:
			outcome.Outcome = saved
			return outcome, nil
		case lacksForce:
			return outcome, err
		case !errors.Is(err, wrongRecord):
			return Outcome{}, err
		}
	}
}

func (p *Policy) vet(ctx context.Context, rights Rights, change Change, before, after *resolver.Snapshot) error {
	if err := admit(ctx, rights, change, before, after); err != nil || rights.admin {
		return err
	}
	takeover, err := p.guard.Find(ctx, before, after, rights.owns)
	if takeover != nil {
		return refusal(takeover)
	}
	return err
}

// admit takes a change through every gate but the takeover guard.
func admit(ctx context.Context, rights Rights, change Change, before, after *resolver.Snapshot) error {
	if err := rights.authorise(change, before.Tree()); err != nil {
		return err
	}
	if err := validate(change, before, after); err != nil || rights.admin {
		return err
	}
	for d := range resolver.Diff(before.Tree(), after.Tree()) {
		if err := cmp.Or(ctx.Err(), rights.authoriseDifference(d)); err != nil {
			return err
		}
		if err := checkBindings(before, d); err != nil {
			return err
		}
	}
	return nil
}

// errorAt returns an error about one property, or a whole node if prop is "".
func errorAt(kind store.ErrorKind, path, prop, format string, args ...any) error {
	err := store.Errorf(kind, format, args...)
	err.Path, err.Prop = path, prop
	return err
}
