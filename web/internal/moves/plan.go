package moves

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Plan is a change to the pages, with what it does to the rules.
type Plan struct {
	Ops              []store.Op
	Redirected       []string // the old addresses that get a redirect
	NotRedirected    []string // those for which none can be written
	RedirectsDeleted []string // the addresses whose redirect is deleted, since a page is there
	Retargeted       []string // the rules, environments and checks that are changed to name the new place
}

// Move plans the move of a page. With keepAddresses, its old addresses are redirected.
func Move(before *resolver.Snapshot, move store.Move, keepAddresses bool) (Plan, error) {
	p := planner{before: before, after: before, from: move.Path, to: move.To}
	p.apply(move)
	// This comes first everywhere, since it decides which addresses the page keeps.
	p.inEachEnvironment((*envPlanner).updatePathTargets)
	p.inEachEnvironment(func(e *envPlanner) {
		oldAddresses := e.abandonedAddresses()
		e.deleteHidingRedirects()
		e.updateEarlierRedirects()
		e.updateURLTargets(oldAddresses)
		if keepAddresses {
			e.redirectOldAddresses(oldAddresses)
		}
	})
	p.updateChecks()
	return p.Plan, p.err
}

// Create plans a new page, which ops make at path. It deletes the redirects of
// earlier moves that would hide the page.
func Create(before *resolver.Snapshot, path string, ops []store.Op) (Plan, error) {
	p := planner{before: before, after: before, from: path, to: path}
	p.apply(ops...)
	p.inEachEnvironment((*envPlanner).deleteHidingRedirects)
	return p.Plan, p.err
}

// Redirect plans the redirect that a move would have left at an address, for a page that has
// moved already. The environment env belongs to snapshot.
func Redirect(
	snapshot *resolver.Snapshot, env *resolver.Resolver, address resolver.Request, page string,
) (Plan, error) {
	e := envPlanner{planner: &planner{before: snapshot, after: snapshot, from: page, to: page}, old: env}
	e.addRedirect(address, page)
	return e.Plan, e.err
}

// A planner builds a Plan, and applies each operation in memory as it goes.
type planner struct {
	Plan
	before   *resolver.Snapshot
	after    *resolver.Snapshot // with Ops applied
	from, to string             // the page's old and new path
	err      error              // of the first operation that failed, after which none is applied
}

// apply adds operations to the plan.
func (p *planner) apply(ops ...store.Op) {
	if p.err != nil {
		return
	}
	tree, err := store.Apply(p.after.Tree(), ops)
	if err != nil {
		p.err = err
		return
	}
	p.Ops = append(p.Ops, ops...)
	p.after = p.after.Next(tree)
}

// newPath returns the path that the node at oldPath has after the move.
func (p *planner) newPath(oldPath string) string {
	if !resolver.Within(oldPath, p.from) {
		return oldPath
	}
	return p.to + oldPath[len(p.from):]
}

// An envPlanner is the planner at work in one environment. Environments may share
// a map tree, so each step leaves alone what has been done already.
type envPlanner struct {
	*planner
	old *resolver.Resolver // the environment before the move
}

func (p *planner) inEachEnvironment(step func(*envPlanner)) {
	for _, name := range p.before.Environments() {
		old, errBefore := p.before.Resolver(name)
		_, errAfter := p.after.Resolver(name)
		if errBefore != nil || errAfter != nil {
			p.err = store.Errorf(store.Invalid, "the environment %s would not survive this change", name)
		}
		if p.err == nil {
			step(&envPlanner{planner: p, old: old})
		}
	}
}

// current returns the environment as it is planned so far.
func (e *envPlanner) current() *resolver.Resolver { return e.environmentIn(e.after) }

// environmentIn returns the same environment in another snapshot. If that lacks
// it, the plan fails.
func (e *envPlanner) environmentIn(snapshot *resolver.Snapshot) *resolver.Resolver {
	r, err := snapshot.Resolver(e.old.Name())
	if err != nil {
		e.err = fmt.Errorf("plan a move: %w", err)
		return e.old
	}
	return r
}

func appendUnique(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
