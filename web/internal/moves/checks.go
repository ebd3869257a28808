package moves

import (
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

// updateChecks makes the passing checks that name the page's old path name the new
// one. The policy does not run a check that the change itself writes, so one that
// would not then pass is left as it is, to be shown as failing.
func (p *planner) updateChecks() {
	var ops []store.Op
	for path, old := range check.Saved(p.before.Tree()) {
		updated := p.updatedCheck(old)
		if updated == old || !old.Run(p.before).Passed || !updated.Run(p.after).Passed {
			continue
		}
		// A check's node is named after what it asks, so it may have to move.
		if updated.Path() != old.Path() {
			if p.after.Tree().Node(updated.Path()) != nil {
				continue
			}
			ops = append(ops, store.Move{Path: path, To: updated.Path()})
			path = updated.Path()
		}
		ops = append(ops, store.Set{Path: path, Props: updated.Props()})
		p.Retargeted = appendUnique(p.Retargeted, "the check that "+updated.String())
	}
	p.apply(ops...)
}

// updatedCheck returns a check as it should be after the move. A check of a page's
// link gets the new link too. Left behind, it would go on passing and test nothing,
// since Sling makes a link for a path that has no page.
func (p *planner) updatedCheck(c check.Check) check.Check {
	if c.Page == "" {
		c.Expect = p.replacePage(c.Expect, p.from, p.to)
		return c
	}
	page := p.replacePage(c.Page, p.from, p.to)
	r, err := p.after.Resolver(c.Environment)
	if err != nil || page == c.Page {
		return c
	}
	// After either error the check does not pass, and so is not written.
	from, _ := c.Request()
	c.Page = page
	c.Expect, _ = r.Link(page, from)
	return c
}
