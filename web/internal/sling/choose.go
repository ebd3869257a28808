package sling

import (
	"context"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A Side is the one that an admin takes in a conflict.
type Side string

// The sides of a conflict.
const (
	Ours    Side = "ours"
	Servers Side = "server"
)

func (s Side) check() error {
	if s != Ours && s != Servers {
		return store.Errorf(store.Invalid, "%.40q is no side: choose %s or %s", s, Ours, Servers)
	}
	return nil
}

// Choose settles a conflict. Ours then waits for a deploy, and the server's is saved as a revision.
func (c *Connection) Choose(ctx context.Context, user string, item mirror.Item, side Side) (store.Outcome, error) {
	if err := side.check(); err != nil {
		return store.Outcome{}, err
	}
	var outcome store.Outcome
	err := c.takeTurn(ctx, user, func() error {
		state, err := mirror.Load(c.config.Store)
		if err != nil {
			return err
		}
		if !state.IsInConflict(item) {
			return store.Errorf(store.Conflict, "%.200s is not in conflict any more: look again", item.Path)
		}
		outcome, err = c.settle(ctx, user, &state, []mirror.Conflict{{Item: item}}, side)
		return err
	})
	return outcome, err
}

// settle takes one side in some conflicts, in at most one revision, and saves the state without their marks.
func (c *Connection) settle(
	ctx context.Context, user string, state *mirror.State, conflicts []mirror.Conflict, side Side,
) (store.Outcome, error) {
	outcome := store.Outcome{Revision: c.config.Store.State().Revision}
	if side == Servers {
		var err error
		if outcome, err = c.takeServers(ctx, user, *state, conflicts); err != nil {
			return store.Outcome{}, err
		}
	}
	for _, conflict := range conflicts {
		*state = state.KeepOurs(conflict.Item)
	}
	defer c.saved.send() // Keeping ours saves no revision, but frees a change to be deployed.
	return outcome, state.Save(c.config.Store)
}

func (c *Connection) takeServers(
	ctx context.Context, user string, state mirror.State, conflicts []mirror.Conflict,
) (store.Outcome, error) {
	ours := c.config.Store.State()
	change := policy.Change{
		Message:  "Take the server's side in " + counted(len(conflicts), "conflict"),
		Base:     &ours.Revision,
		Force:    true, // As for a pull.
		Imported: true,
	}
	if len(conflicts) == 1 {
		change.Message = strings.TrimSpace("Take the server's " + conflicts[0].Path + " " + conflicts[0].Prop)
	}
	// One item may lie below another, so the ops of each start from those before.
	tree := ours.Snapshot.Tree()
	for _, conflict := range conflicts {
		ops := state.TakeServers(conflict.Item, tree)
		var err error
		if tree, err = store.Apply(tree, ops); err != nil {
			return store.Outcome{}, err
		}
		change.Ops = append(change.Ops, ops...)
	}
	if len(change.Ops) == 0 {
		return store.Outcome{Revision: ours.Revision}, nil
	}
	outcome, err := c.save(user)(ctx, change)
	return outcome.Outcome, err
}
