package ruleform

import (
	"fmt"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// A Plan is what saving a form would do.
type Plan struct {
	Ops   []store.Op         // none if nothing would change
	Path  string             // the node that holds the rule afterwards
	After *resolver.Resolver // the environment with Ops applied
	Notes []string           // what else happens, or deserves a second look
}

// Plan returns what saving the form would do in one environment of a snapshot,
// or the errors that keep it from being saved.
func (f Form) Plan(snapshot *resolver.Snapshot, environment *resolver.Resolver) (Plan, FieldErrors) {
	p := newPlanner(snapshot, environment, f.Path)
	isNew := f.Path == ""
	usesRaw := f.EditsRaw() || (isNew && !f.IsFriendly() && f.Raw.Node != "")
	// In a new rule, a URL alone does not keep the user from turning to the raw half.
	usesFriendly := f.editsFriendly() && (!isNew || f.PlainFields.hasTarget())

	var errs FieldErrors
	switch {
	case f.EditsRaw() && usesFriendly:
		errs = fieldErrorf(FieldNode, "both the fields above and the Sling properties were edited: undo one of the two")
	case usesRaw:
		errs = p.planRaw(f.Raw)
	case !usesFriendly && !isNew: // Nothing was edited.
	case isBuiltinPlugin(f.PlainFields.Action):
		errs = p.planPlugin(f.PlainFields)
	default:
		p.removePlugin()
		errs = p.planFriendly(f)
	}
	switch {
	case p.err != nil && usesRaw:
		return Plan{}, fieldErrorf(FieldNode, "%v", p.err)
	case p.err != nil:
		return Plan{}, fieldErrorf(FieldURL, "%v", p.err)
	case len(errs) > 0:
		return Plan{}, errs
	}
	p.noteRedirectChain()
	return p.Plan, nil
}

// A planner builds a Plan, and applies each operation in memory as it goes. It is
// a value: a copy can try something, and be dropped.
type planner struct {
	Plan
	snapshot *resolver.Snapshot // with Ops applied
	before   *resolver.Resolver // the environment without them
	err      error              // of the first operation that failed, after which none is applied
}

// newPlanner begins a plan for the rule at path, which is "" for a new rule.
func newPlanner(snapshot *resolver.Snapshot, environment *resolver.Resolver, path string) planner {
	return planner{Plan: Plan{Path: path, After: environment}, snapshot: snapshot, before: environment}
}

// apply adds operations to the plan.
func (p *planner) apply(ops ...store.Op) {
	if p.err != nil {
		return
	}
	tree, err := store.Apply(p.snapshot.Tree(), ops)
	if err != nil {
		p.err = err
		return
	}
	p.Ops = slices.Concat(p.Ops, ops) // Copies of the planner must not share an array.
	p.snapshot = p.snapshot.Next(tree)
	after, err := p.snapshot.Resolver(p.before.Name())
	if err != nil {
		p.err = err
		return
	}
	p.After = after
}

// node returns a node of the planned tree, or nil.
func (p *planner) node(path string) *resolver.Node {
	if path == "" {
		return nil
	}
	return p.After.Tree().Node(path)
}

func (p *planner) note(format string, args ...any) {
	p.Notes = append(slices.Clip(p.Notes), fmt.Sprintf(format, args...))
}

// planFriendly writes the rule that the plain fields describe, and checks it.
func (p *planner) planFriendly(f Form) FieldErrors {
	rule, errs := f.PlainFields.parse()
	if _, badURL := errs[FieldURL]; badURL {
		return errs
	}
	if !rule.isWholeHost() {
		rule.origin = p.knownOrigin(f.PlainFields.URL)
	}
	old, wasPlain := readRule(p.After, p.Path)
	sameCoverage := wasPlain && old.coverage == rule.coverage
	if !sameCoverage {
		maps.Copy(errs, p.checkDuplicate(rule))
	}
	if len(errs) > 0 {
		return errs
	}
	if wasPlain && old.equal(rule) {
		return nil
	}
	if !rule.serves() {
		rule.target = p.sendableTarget(rule)
	}

	start := p.snapshot
	if wasPlain && old.isWholeHost() && rule.isWholeHost() {
		p.renameHost(old.origin, rule.origin)
	}
	if sameCoverage && !isInEffect(p.After, p.Path) {
		// It was hidden before, which is no reason to refuse an edit.
		p.write(rule, 0)
		if !isInEffect(p.After, p.Path) {
			p.note("This rule has no effect, because %s goes first.", firstMatch(p.After, rule.probe()))
		}
	} else if errs := p.writeInOrder(rule); errs != nil {
		return errs
	}
	if f.AlsoHTTP {
		p.planHTTPRedirect(rule, HTTPRedirect(p.before, f.Path))
	}
	p.noteTrees(rule)
	if errs := p.checkLoop(rule); errs != nil {
		return errs
	}
	return p.checkTarget(rule, start)
}

// knownOrigin returns the origin of a valid typed URL. If that has no scheme, it
// gets the one under which its host has a node.
func (p *planner) knownOrigin(typedURL string) mapkey.Origin {
	u, _ := mapkey.ParseURL(typedURL)
	hasNode := func(origin mapkey.Origin) bool { return findHost(p.After, origin) != "" }
	return u.PreferKnown(hasNode).Origin
}
