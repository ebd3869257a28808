package redirect

import (
	"cmp"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
)

// queryPlugin names the built-in plugin that chooses a target by a query
// parameter. Sling's own rules never see the query.
const queryPlugin = "query"

// A queryGroup is what the redirects in one node of the query plugin have in
// common. They differ in the parameter's value, and in their target.
type queryGroup struct {
	origin    mapkey.Origin
	path      string
	paramName string
	status    int
}

func (r Redirect) queryGroup() queryGroup {
	return queryGroup{origin: r.Source.Origin, path: r.Source.Path, paramName: r.Source.Param.name, status: r.Status}
}

// addPluginNode indexes each value of a node of the query plugin as a rule. Any
// other plugin's node is one rule that is not literal.
func (x *ruleIndex) addPluginNode(path string, props resolver.Props) {
	r := rule{path: path, match: props.Text(resolver.PropMatch)}
	compiled, _ := x.env.Rule(path)
	status, _ := props.Int(plugin.PropStatus)
	isQueryRedirect := len(compiled.Incoming) == 1 && compiled.Incoming[0].Plugin == queryPlugin && status != 0
	onlyListedValues := !props.Bool(plugin.PropPatterns) && props.Text(plugin.PropFallback) == ""
	if isQueryRedirect && onlyListedValues {
		r.Source, r.literal = sourceOfPattern(compiled.Incoming[0].Pattern)
	}
	if !r.literal {
		x.add(r)
		return
	}
	r.Status = int(status)
	targets := props.Texts(plugin.PropTargets)
	for i, value := range props.Texts(plugin.PropValues) {
		r.Source.Param = Param{name: props.Text(plugin.PropName), value: value}
		r.Target = targets[i]
		x.add(r)
		x.queryNodes[r.queryGroup()] = r
	}
}

// writeQueryRule puts a redirect with a query into the node of its group.
func (p *planner) writeQueryRule(r Redirect) *plannedRule {
	old, exists := p.bySource[r.Source]
	planned := &plannedRule{rule: old}
	if !exists {
		planned.rule = p.queryNode(r)
	} else if old.Status != r.Status {
		// A node has one status, so the value moves to another node.
		p.queryEdits.drop(old)
		planned.rule = p.queryNode(r)
	}
	planned.Redirect = r
	if r != old.Redirect {
		p.queryEdits.put(planned.rule)
	}
	return planned
}

// queryNode returns a rule with the path and match of the node for a redirect's
// group. It creates that node if there is none.
func (p *planner) queryNode(r Redirect) rule {
	if node, ok := p.queryNodes[r.queryGroup()]; ok {
		return node
	}
	name := mapkey.RuleName(r.Source.Path + "-by-" + r.Source.Param.name)
	node := rule{path: p.freePath(p.hostNode(r.Source.Origin), name), match: p.initialMatch(r.Source, r.Source.match())}
	p.set(node.path, resolver.NewProps(map[string]resolver.Value{
		resolver.PropMatch:  resolver.Text(node.match),
		resolver.PropPlugin: resolver.Text(queryPlugin),
		plugin.PropName:     resolver.Text(r.Source.Param.name),
		plugin.PropStatus:   resolver.Long(int64(r.Status)),
	}))
	p.queryNodes[r.queryGroup()] = node
	return node
}

// applyQueryEdits makes the gathered edits in the planned tree. It returns the
// deletions among them, which the plan's one graft cannot express.
func (p *planner) applyQueryEdits() (deletions []store.Op) {
	for _, op := range p.queryEdits.ops(p.tree.Commit()) {
		if set, ok := op.(store.Set); ok {
			p.set(set.Path, set.Props)
		} else {
			deletions = append(deletions, op)
		}
	}
	tree, err := store.Apply(p.tree.Commit(), deletions)
	if err != nil {
		p.err = cmp.Or(p.err, err)
		return nil
	}
	p.tree = tree.Edit()
	p.compiled = nil
	return deletions
}

// A queryEdit is what changes in one node of the query plugin.
type queryEdit struct {
	put     []Redirect
	dropped map[string]bool // by the parameter's value
}

// queryEdits gathers edits by the node's path, so that each node is written once.
type queryEdits map[string]*queryEdit

func (edits queryEdits) of(path string) *queryEdit {
	if edits[path] == nil {
		edits[path] = &queryEdit{dropped: map[string]bool{}}
	}
	return edits[path]
}

func (edits queryEdits) put(r rule) {
	edit := edits.of(r.path)
	edit.put = append(edit.put, r.Redirect)
}

func (edits queryEdits) drop(r rule) { edits.of(r.path).dropped[r.Source.Param.value] = true }

// ops returns the operations that make the edits, and delete the nodes that they empty.
func (edits queryEdits) ops(tree *resolver.Tree) (ops []store.Op) {
	for _, path := range slices.Sorted(maps.Keys(edits)) {
		values, targets := edits[path].apply(tree.Node(path).Props())
		if len(values) == 0 {
			ops = append(ops, store.Delete{Path: path})
			continue
		}
		ops = append(ops, store.Set{Path: path, Props: resolver.NewProps(map[string]resolver.Value{
			plugin.PropValues:  {List: true, Items: values},
			plugin.PropTargets: {List: true, Items: targets},
		})})
	}
	return ops
}

// apply returns a node's values, and their targets, after the edit.
func (e *queryEdit) apply(old resolver.Props) (values, targets []string) {
	position := map[string]int{}
	oldTargets := old.Texts(plugin.PropTargets)
	for i, value := range old.Texts(plugin.PropValues) {
		if _, repeated := position[value]; repeated || e.dropped[value] {
			continue
		}
		position[value] = len(values)
		values = append(values, value)
		targets = append(targets, oldTargets[i])
	}
	for _, r := range e.put {
		if i, exists := position[r.Source.Param.value]; exists {
			targets[i] = r.Target
			continue
		}
		values = append(values, r.Source.Param.value)
		targets = append(targets, r.Target)
	}
	return values, targets
}
