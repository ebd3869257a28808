package redirect

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// An Outcome is what becomes of one redirect.
type Outcome struct {
	Path     string   // of its rule
	Warnings []string // sentences
}

// A plannedRule is a rule that the plan writes, or has to keep working.
type plannedRule struct {
	rule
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
	err        error // of the first edit that failed

	nameClashes      map[string]int        // by path, how many numbered names freePath has tried
	hostEntryLengths map[mapkey.Origin]int // caches hostEntryLength
}

// Plan returns the operations that make an environment answer each redirect, and
// an outcome for each. No two redirects may have the same source. A redirect that
// works already needs no operation.
func Plan(ctx context.Context, env *resolver.Resolver, redirects []Redirect) ([]store.Op, []Outcome, error) {
	p := planner{
		ruleIndex:        newRuleIndex(env),
		tree:             env.Tree().Edit(),
		changes:          new(resolver.Tree).Edit(),
		compiled:         env,
		queryEdits:       queryEdits{},
		nameClashes:      map[string]int{},
		hostEntryLengths: map[mapkey.Origin]int{},
	}
	rules := make([]*plannedRule, len(redirects))
	for i, r := range redirects {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if r.Source.hasQuery() {
			rules[i] = p.writeQueryRule(r)
		} else {
			rules[i] = p.writeRule(r)
		}
	}
	ops := p.applyQueryEdits()
	p.padAll(ctx, rules)

	outcomes := make([]Outcome, len(rules))
	for i, r := range rules {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		outcomes[i] = p.outcome(r)
	}
	if p.err != nil {
		return nil, nil, p.err
	}
	if changed := p.changes.Commit(); changed.Root().Len() > 0 {
		ops = append(ops, store.Graft{Path: env.MapRoot(), Node: changed.Node(env.MapRoot())})
	}
	return ops, outcomes, nil
}

// writeRule writes a redirect into the rule that its source has, or into a new one.
func (p *planner) writeRule(r Redirect) *plannedRule {
	old, exists := p.bySource[r.Source]
	planned := &plannedRule{rule: old}
	planned.Redirect = r
	if !exists {
		planned.path = p.freePath(p.hostNode(r.Source.Origin), mapkey.RuleName(r.Source.Path))
		planned.match = p.initialMatch(r.Source)
	}
	if r != old.Redirect {
		p.set(planned.path, resolver.NewProps(map[string]resolver.Value{
			resolver.PropMatch:    resolver.Text(planned.match),
			resolver.PropRedirect: resolver.Text(resolver.QuoteReplacement(r.Target)),
			resolver.PropStatus:   resolver.Long(int64(r.Status)),
		}))
	}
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

// outcome warns of a rule that loses somewhere, or that is part of a loop.
func (p *planner) outcome(r *plannedRule) Outcome {
	origin := r.Source.Origin
	if isEveryHost(origin) {
		origin = otherHost()
	}
	warnings := r.warnings
	switch env := p.plannedEnv(); {
	case len(r.lost) > 0:
		warnings = append(warnings, "The rule is imported, but "+describeLoss(env, r.Source, r.lost)+".")
	case env.Follow(r.Source.requestOn(origin)).End() == resolver.EndLoop:
		warnings = append(warnings, fmt.Sprintf("The rule is imported, but %s is redirected without end.", r.Source))
	}
	return Outcome{Path: r.path, Warnings: warnings}
}
