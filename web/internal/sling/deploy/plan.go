package deploy

import (
	"context"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A plan is what one run sends.
type plan struct {
	writing
	changes []Change
}

// makePlan holds one cause after another, until what remains is safe to send.
func makePlan(ctx context.Context, state mirror.State, ours *resolver.Tree, server reading) (plan, error) {
	p := newPlanner(state, ours)
	p.unread = server.unread
	p.holdUnread()
	p.holdChangedOnServer(server.tree)
	for len(p.planned()) > 0 {
		w, isSafe, err := p.tryWriting(ctx, server.tree)
		if err != nil {
			return plan{}, err
		}
		if isSafe {
			return plan{w, p.changes()}, nil
		}
	}
	return plan{changes: p.changes()}, nil
}

// tryWriting returns the forms for the planned items, with the URLs to ask afterwards.
// If they would do harm, it holds at least one more item instead.
func (p *planner) tryWriting(ctx context.Context, server *resolver.Tree) (w writing, isSafe bool, err error) {
	heldBefore := len(p.held)
	target, err := p.withPlanned(p.state.Base)
	if err != nil {
		return writing{}, false, err
	}
	serverAfter, err := p.withPlanned(server)
	if err != nil {
		return writing{}, false, err
	}
	handOvers := p.handOvers(target, server)
	w = p.write(server, serverAfter, handOvers)
	if err := p.holdWhatCutsOff(target, server, serverAfter); err != nil || len(p.held) > heldBefore {
		return writing{}, false, err
	}

	before, err := predict(p.state, p.state.Base, p.ours)
	if err != nil {
		return writing{}, false, err
	}
	after, err := predict(p.state, target, p.ours)
	if err != nil {
		return writing{}, false, err
	}
	changed, err := changedURLs(ctx, before, after)
	if err != nil {
		return writing{}, false, err
	}
	if err := p.holdWhatNeedsMissingPages(changed, before, after); err != nil || len(p.held) > heldBefore {
		return writing{}, false, err
	}
	added, err := p.addedURLs(ctx, before, after, handOvers)
	if err != nil {
		return writing{}, false, err
	}
	assignURLs(w.writes, slices.Concat(changed, added), before, after)
	return w, true, nil
}

// handOvers returns those of the planned items' hand-overs whose takers may be written.
func (p *planner) handOvers(target, server *resolver.Tree) []handOver {
	isPlanned := p.plannedSet()
	return slices.DeleteFunc(findHandOvers(p.planned(), p.state.Base, target), func(h handOver) bool {
		return !isPlanned[h.taker] && !canWriteAgain(h.taker, p.state.Base, p.ours, server)
	})
}

// addedURLs returns the rows of the URLs that the deploy makes work, which are those that undoing
// it would break. An alias that is handed over counts as added, even if its taker has it already.
func (p *planner) addedURLs(ctx context.Context, before, after prediction, handOvers []handOver) ([]impact.Row, error) {
	if len(handOvers) > 0 {
		editor := p.state.Base.Edit()
		for _, h := range handOvers {
			if err := editor.Put(h.taker.Path, h.withhold(p.state.Base.Node(h.taker.Path).Props())); err != nil {
				return nil, err
			}
		}
		var err error
		if before, err = predict(p.state, editor.Commit(), p.ours); err != nil {
			return nil, err
		}
	}
	return changedURLs(ctx, after, before)
}
