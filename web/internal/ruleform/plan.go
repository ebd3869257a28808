package ruleform

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Plan is what saving a form would do.
type Plan struct {
	Ops   []store.Op         // none if nothing would change
	Path  string             // the node that holds the rule afterwards
	After *resolver.Resolver // the environment with Ops applied
	Notes []string           // what else happens, or deserves a second look
}

// Plan returns the operations of the form in an environment, or its problems.
func (f Form) Plan(snapshot *resolver.Snapshot, environment *resolver.Resolver) (Plan, Problems) {
	d := draft{Plan: Plan{Path: f.Path, After: environment}, snapshot: snapshot, before: environment}
	var problems Problems
	field := FieldURL
	switch friendly := f.editsFriendly() && (f.Path != "" || f.Friendly.Tree+f.Friendly.Target+f.Friendly.Chooser.rows != ""); {
	case f.EditsRaw() && friendly:
		problems = refuse(FieldNode, "", "Both the fields above and the Sling properties were edited. Undo one of the two.")
	case f.EditsRaw() || f.Path == "" && !f.IsFriendly() && f.Raw.Node != "":
		problems, field = d.planRaw(f.Raw), FieldNode
	case (friendly || f.Path == "") && isBuiltin(f.Friendly.Action):
		problems = d.planPlugin(f.Friendly)
	case friendly || f.Path == "":
		d.dropPlugin()
		problems = d.planFriendly(f)
	}
	if d.err != nil {
		problems = Problems{}
		problems.add(field, d.err)
	}
	if len(problems) > 0 {
		return Plan{}, problems
	}
	d.noteLongJourney()
	return d.Plan, nil
}

// A draft is a plan under way. It is a value: a copy can be tried and dropped.
type draft struct {
	Plan
	snapshot *resolver.Snapshot
	before   *resolver.Resolver
	err      error // of the first operation that failed, after which none is done
}

func (d *draft) do(ops ...store.Op) {
	if d.err != nil {
		return
	}
	var tree *resolver.Tree
	if tree, d.err = store.Apply(d.snapshot.Tree(), ops); d.err != nil {
		return
	}
	d.Ops, d.snapshot = slices.Concat(d.Ops, ops), d.snapshot.Next(tree)
	if after, err := d.snapshot.Resolver(d.before.Name()); err != nil {
		d.err = err
	} else {
		d.After = after
	}
}

func (d *draft) node(path string) *resolver.Node {
	if path == "" {
		return nil
	}
	return d.After.Tree().Node(path)
}

func (d *draft) note(format string, args ...any) {
	d.Notes = append(slices.Clip(d.Notes), fmt.Sprintf(format, args...))
}

func (d *draft) planFriendly(f Form) Problems {
	in, problems := f.Friendly.intent()
	if _, bad := problems[FieldURL]; bad {
		return problems
	}
	if !schemeText.MatchString(f.Friendly.URL) && !in.wholeHost() {
		in.origin = d.knownOrigin(in.origin)
	}
	start := d.snapshot
	old, known := read(d.After, d.Path)
	stays := known && old.reach == in.reach
	if !stays {
		maps.Copy(problems, d.checkFree(in))
	}
	if len(problems) > 0 || known && old.equal(in) {
		return problems
	}
	if known && old.wholeHost() && in.wholeHost() {
		d.renameHost(old.origin, in.origin)
	}
	if stays && !works(d.After, d.Path) {
		// It was hidden before, which is no reason to refuse an edit.
		if d.write(in, 0); !works(d.After, d.Path) {
			d.note("This rule has no effect, because %s goes first.", winner(d.After, in.probe()))
		}
	} else if problems := d.putAhead(in); problems != nil {
		return problems
	}
	if f.AlsoHTTP {
		d.planHTTP(in, HTTPRedirect(d.before, f.Path))
	}
	d.noteTrees(in)
	if problems := d.checkLoop(in); problems != nil {
		return problems
	}
	return d.checkFindings(in, start)
}

// knownOrigin turns a guess of https into http, if only that has rules.
func (d *draft) knownOrigin(guess origin) origin {
	if plain := (origin{"http", guess.host, 80}); guess.port == 443 && d.findHost(guess) == "" && d.findHost(plain) != "" {
		return plain
	}
	return guess
}

// noteTrees points out a tree that has no page, or whose links name another host.
func (d *draft) noteTrees(in intent) {
	for _, tree := range in.trees {
		if d.node(tree) == nil && d.node(strings.TrimSuffix(tree, path.Ext(tree))) == nil {
			d.note("There is no page at %s yet.", tree)
		}
	}
	if !in.serves() || in.exact {
		return
	}
	link, _ := d.After.Link(resolver.Join(in.trees[0], probeName), resolver.Request{})
	if schemeText.MatchString(link) && !strings.HasPrefix(link, in.String()+"/") {
		d.note("Links to these pages from other hosts lead to %s, which comes first.", strings.TrimSuffix(link, probeName))
	}
}
