package redirect

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// A plannedRule is a rule that the plan writes, or has to keep working.
type plannedRule struct {
	rule
	want     *wanted         // nil for a stored rule that no row names
	pads     int             // the padding that its match needs, beyond what it has
	lost     []mapkey.Origin // where it does not win
	warnings []string
}

// A planner writes rules into a copy of an environment's tree.
type planner struct {
	*ruleIndex
	tree       *resolver.Editor   // the whole tree, as planned so far
	changes    *resolver.Editor   // just the properties that differ
	compiled   *resolver.Resolver // the engine for tree; nil once that has changed
	queryEdits queryEdits
	byPath     map[string]*plannedRule // the rules of rows, but for those with a query
	applies    map[*Row]bool           // the rows that were seen to answer a request
	notes      []Note
	err        error // of the first edit that failed

	nameClashes      map[string]int        // by path, how many numbered names freePath has tried
	hostEntryLengths map[mapkey.Origin]int // caches hostEntryLength
}

func newPlanner(index *ruleIndex) *planner {
	return &planner{
		ruleIndex:        index,
		tree:             index.env.Tree().Edit(),
		changes:          new(resolver.Tree).Edit(),
		compiled:         index.env,
		queryEdits:       queryEdits{},
		byPath:           map[string]*plannedRule{},
		applies:          map[*Row]bool{},
		nameClashes:      map[string]int{},
		hostEntryLengths: map[mapkey.Origin]int{},
	}
}

// plan returns the operations that make the environment answer each redirect, and
// their rules. No two redirects may have the same source. A redirect that works
// already needs no operation. The patterns come first, since the literal rules
// have to be longer than they.
func (p *planner) plan(ctx context.Context, redirects []*wanted) ([]store.Op, []*plannedRule, error) {
	var patterns, literals []*plannedRule
	p.addPatternOrigins(redirects)
	for _, w := range redirects {
		if w.Source.isPattern() && ctx.Err() == nil {
			patterns = append(patterns, p.writeRule(w))
		}
	}
	if len(patterns) > 0 {
		p.padUntilWinning(ctx, patterns)
		p.orderPatterns(ctx, patterns)
		redirects = slices.DeleteFunc(redirects, func(w *wanted) bool {
			return w.Source.isPattern() || ctx.Err() != nil || p.skipIfBehindPattern(w)
		})
	}
	for _, w := range redirects {
		if ctx.Err() == nil {
			literals = append(literals, p.writeLiteralRule(w))
		}
	}
	ops := p.applyQueryEdits()
	if len(patterns) > 0 {
		literals = append(literals, p.hiddenRules(literals)...)
	}
	p.padAll(ctx, literals)
	// Each round only lengthens rules, and putAhead does so up to a limit.
	for ctx.Err() == nil && p.putPatternsAhead(literals) {
		p.orderPatterns(ctx, patterns)
		p.padAll(ctx, literals)
	}

	if err := cmp.Or(ctx.Err(), p.err); err != nil {
		return nil, nil, err
	}
	if changed := p.changes.Commit(); changed.Root().Len() > 0 {
		ops = append(ops, store.Graft{Path: p.env.MapRoot(), Node: changed.Node(p.env.MapRoot())})
	}
	isStored := func(r *plannedRule) bool { return r.want == nil }
	return ops, slices.DeleteFunc(slices.Concat(patterns, literals), isStored), nil
}

// addPatternOrigins adds the hosts that get a pattern to those on which a rule for
// every host has to win.
func (p *planner) addPatternOrigins(redirects []*wanted) {
	for _, w := range redirects {
		origin := w.Source.Origin
		if w.Source.isPattern() && !isEveryHost(origin) && !slices.Contains(p.allOrigins, origin) {
			p.allOrigins = slices.Insert(p.allOrigins, len(p.allOrigins)-1, origin) // otherHost stays the last.
		}
	}
}

// writeLiteralRule writes a redirect of one URL. A stored rule keeps its target if
// an export would give the row, so that importing an export changes nothing.
func (p *planner) writeLiteralRule(w *wanted) *plannedRule {
	if old, exists := p.bySource[w.Source]; exists && old.Target != w.Target {
		listed := p.asListed(old.Redirect).Target
		if FormatTarget(listed) == w.row.Target {
			w.Target = old.Target
		}
	}
	if !w.Source.hasQuery() {
		return p.writeRule(w)
	}
	planned := p.writeQueryRule(w.Redirect)
	planned.want = w
	return planned
}

// writeRule writes a redirect into the rule that its source has, or into a new one.
func (p *planner) writeRule(w *wanted) *plannedRule {
	old, exists := p.bySource[w.Source]
	planned := &plannedRule{rule: old, want: w}
	planned.Redirect = w.Redirect
	if !exists {
		parent := p.env.MapRoot()
		if !w.Source.isTopLevel() {
			parent = p.hostNode(w.Source.Origin)
		}
		planned.path = p.freePath(parent, w.ruleName())
		planned.match = p.initialMatch(w.Source, w.ruleMatch())
	}
	p.byPath[planned.path] = planned
	if w.Redirect == old.Redirect {
		return planned
	}
	replacement := w.Target
	if !w.Source.isPattern() {
		replacement = resolver.QuoteReplacement(w.Target)
	}
	p.set(planned.path, resolver.NewProps(map[string]resolver.Value{
		resolver.PropMatch:    resolver.Text(planned.match),
		resolver.PropRedirect: resolver.Text(replacement),
		resolver.PropStatus:   resolver.Long(int64(w.Status)),
	}))
	return planned
}

// hostNode returns the node below which an origin's rules go, and creates it if
// there is none.
func (p *planner) hostNode(origin mapkey.Origin) string {
	if path, ok := p.hostNodes[origin]; ok {
		return path
	}
	parent := resolver.Join(p.env.MapRoot(), origin.Scheme)
	name := origin.NodeName()
	match := name
	switch {
	case isEveryHost(origin):
		parent = p.env.MapRoot()
		name = everyHostName
		match = everyHostMatch
	case p.tree.Node(parent).Props().Has(resolver.PropMatch):
		// The node named "http" or "https" stands for something else.
		parent = p.env.MapRoot()
		match = origin.Scheme + "/" + name
	}
	path := p.freePath(parent, name)
	var props resolver.Props
	if _, freeName := resolver.Split(path); freeName != match {
		props = props.With(resolver.PropMatch, resolver.Text(match))
	}
	p.set(path, props)
	p.hostNodes[origin] = path
	return path
}

// freePath returns the path of a new child, with a number from 2 after its name
// if that is taken.
func (p *planner) freePath(parent, name string) string {
	wanted := resolver.Join(parent, name)
	path := wanted
	for p.tree.Node(path) != nil {
		p.nameClashes[wanted]++
		path = wanted + "-" + strconv.Itoa(p.nameClashes[wanted]+1)
	}
	return path
}

// set adds properties to a node of the planned tree, and records the change.
func (p *planner) set(path string, props resolver.Props) {
	p.merge(p.tree, path, props)
	p.merge(p.changes, path, props)
	p.compiled = nil
}

func (p *planner) merge(editor *resolver.Editor, path string, props resolver.Props) {
	err := editor.Put(path, editor.Node(path).Props().Merge(props))
	p.err = cmp.Or(p.err, err)
}

// plannedEnv returns the environment as it is planned so far.
func (p *planner) plannedEnv() *resolver.Resolver {
	if p.compiled == nil {
		p.compiled = resolver.New(p.tree.Commit(), p.env.Settings())
	}
	return p.compiled
}
