package moves

import (
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

// followChecks makes the passing checks that name the page's path name the new one.
// The policy does not run a check that the change itself writes, so one that would
// not then pass is left as it is, to be shown as failing.
func (p *planner) followChecks() {
	var ops []store.Op
	for path, old := range check.Saved(p.before.Tree()) {
		moved := p.followCheck(old)
		if moved == old || !old.Run(p.before).Passed || !moved.Run(p.now).Passed {
			continue
		}
		// A check's node is named by its question.
		if moved.Path() != old.Path() {
			if p.now.Tree().Node(moved.Path()) != nil {
				continue
			}
			ops, path = append(ops, store.Move{Path: path, To: moved.Path()}), moved.Path()
		}
		ops = append(ops, store.Set{Path: path, Props: moved.Props()})
		note(&p.Followed, "the check that "+moved.String())
	}
	p.do(ops...)
}

// followCheck gives a check of a page's link the new link too. Left behind, it
// would go on passing and guard nothing, since a path has a link with no page there.
func (p *planner) followCheck(c check.Check) check.Check {
	if c.Page == "" {
		c.Expect = p.followPath(c.Expect)
		return c
	}
	page := p.followPath(c.Page)
	if r, err := p.now.Resolver(c.Environment); err == nil && page != c.Page {
		from, _ := c.Request() // A check that cannot be run does not pass.
		c.Page = page
		c.Expect, _ = r.Link(page, from)
	}
	return c
}

// followPath returns a path, which may have an extension, as it is after the move.
func (p *planner) followPath(path string) string {
	if rest, ok := p.cutPage(path, p.from); ok {
		return p.to + rest
	}
	return path
}
