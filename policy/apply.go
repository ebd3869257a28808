package policy

import (
	"context"
	"errors"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Apply makes a change as a user. A change that is refused alters nothing, and its
// error is a [*store.Error].
func (p *Policy) Apply(ctx context.Context, user string, change Change) (Outcome, error) {
	// The rights are checked again under the writer lock. Checking them here too
	// keeps a user who has none from ever holding it.
	if err := p.Rights(user).authorise(change, p.snapshot().Tree()); err != nil {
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

// vet refuses a change for its rights, its values, its effects or a takeover.
func (p *Policy) vet(ctx context.Context, rights Rights, change Change, before, after *resolver.Snapshot) error {
	if err := checkRightsAndValues(ctx, rights, change, before, after); err != nil {
		return err
	}
	if rights.admin {
		return nil
	}
	return p.refuseTakeover(ctx, rights, before, after)
}

// checkRightsAndValues is all of vet but the search for takeovers.
func checkRightsAndValues(ctx context.Context, rights Rights, change Change, before, after *resolver.Snapshot) error {
	if err := rights.authorise(change, before.Tree()); err != nil {
		return err
	}
	if err := validate(change, before, after); err != nil {
		return err
	}
	if rights.admin {
		return nil
	}
	for d := range resolver.Diff(before.Tree(), after.Tree()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := rights.authoriseDifference(d); err != nil {
			return err
		}
		if err := checkVanityHosts(before, d); err != nil {
			return err
		}
	}
	return nil
}

// A vetFunc refuses a change, or says whether its author has an admin's rights.
type vetFunc func(before, after *resolver.Snapshot) (admin bool, err error)

// errMessageOutdated makes commit try again, with the objections in the message.
var errMessageOutdated = errors.New("the revision's message does not say what is overridden")

// commit saves a change that vet allows, and that is confirmed if it has to be.
//
// A revision's message lists the objections that Force overrides. But the store
// takes the message before its lock, and the objections are known only under it.
// So an attempt whose message proves wrong is dropped, and made again.
func (p *Policy) commit(ctx context.Context, author string, change Change, vet vetFunc) (Outcome, error) {
	if err := refuseProviderNodes(change.Ops, p.snapshot()); err != nil {
		return Outcome{}, err
	}
	var outcome Outcome
	for {
		inMessage := outcome.Objections
		lacksForce := false
		approve := func(before, after *resolver.Snapshot) error {
			admin, err := vet(before, after)
			if err != nil {
				return err
			}
			// The last attempt's objections still hold, unless someone has saved in between.
			if before != outcome.Before {
				outcome, err = findObjections(ctx, change, admin, before, after)
				if err != nil {
					return err
				}
			}
			switch {
			case change.DryRun:
				return nil
			case outcome.NeedsForce && !change.Force:
				lacksForce = true
				return errNeedsForce(outcome, admin)
			case !slices.Equal(outcome.Objections, inMessage):
				return errMessageOutdated
			}
			return nil
		}

		saved, err := p.store.Commit(ctx, change.forStore(author, inMessage), approve)
		switch {
		case errors.Is(err, errMessageOutdated):
			continue
		case lacksForce:
			return outcome, err
		case err != nil:
			return Outcome{}, err
		}
		outcome.Outcome = saved
		return outcome, nil
	}
}

// forStore returns the change as the store takes it, with the objections that it
// overrides on record.
func (c Change) forStore(author string, objections []string) store.Change {
	overridden := slices.Concat(c.overridden, objections)
	return store.Change{
		Author:  author,
		Message: withConfirmation(c.Message, overridden),
		Forced:  len(overridden) > 0,
		Base:    c.Base,
		DryRun:  c.DryRun,
		Ops:     c.Ops,
	}
}
