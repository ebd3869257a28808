package redirect

import (
	"cmp"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
)

const queryPlugin = "query"

// A Param is the one query parameter that a source has, decoded.
type Param struct{ name, value string }

func (p Param) isNone() bool { return p == Param{} }

func (p Param) query() string {
	if p.isNone() {
		return ""
	}
	return url.Values{p.name: {p.value}}.Encode()
}

func (p Param) suffix() string { return strings.TrimSuffix("?"+p.query(), "?") }

// isIn reports whether a URL's query and fragment would meet the parameter.
func (p Param) isIn(tail string) bool {
	query, _, _ := strings.Cut(strings.TrimPrefix(tail, "?"), "#")
	values, _ := url.ParseQuery(query) // It keeps the pairs that are well-formed.
	return p.isNone() || values.Has(p.name) && values.Get(p.name) == p.value
}

// cutParam takes the query off a source.
func cutParam(source string) (rest string, p Param, err error) {
	rest, query, _ := strings.Cut(source, "?")
	if query = strings.Trim(query, "&"); query == "" {
		return rest, p, nil
	}
	if strings.ContainsAny(query, "&;") {
		return "", p, errors.New("the source's query string has several parameters, and a rule looks at one: keep the one that names the page")
	}
	name, value, _ := strings.Cut(strings.ReplaceAll(query, "+", " "), "=")
	if p = (Param{decode(name), decode(value)}); name == "" {
		return "", p, errors.New("the source's query parameter has no name")
	}
	return rest, p, checkText("source", p.name+p.value)
}

// on returns the request for a source on one host.
func (s Source) on(o Origin) resolver.Request {
	req := o.at(s.Path)
	req.Query = s.Param.query()
	return req
}

// A family is what the redirects in one node of the query plugin have in common.
type family struct {
	Source // with no value in its Param
	status int
}

func (r Redirect) family() family {
	r.Source.Param.value = ""
	return family{r.Source, r.Status}
}

// addQueryRules surveys each value of a node of the query plugin as a rule.
func (s *survey) addQueryRules(path string, props resolver.Props) {
	r := rule{path: path, match: props.Text(resolver.PropMatch)}
	compiled, _ := s.site.Rule(path)
	status, _ := props.Int(plugin.PropStatus)
	if len(compiled.Incoming) == 1 && compiled.Incoming[0].Plugin == queryPlugin && status != 0 &&
		!props.Bool(plugin.PropPatterns) && props.Text(plugin.PropFallback) == "" {
		r.Source, r.literal = readSource(compiled.Incoming[0].Pattern)
	}
	if !r.literal {
		s.add(r)
		return
	}
	targets := props.Texts(plugin.PropTargets)
	for i, value := range props.Texts(plugin.PropValues) {
		r.Source.Param, r.Target, r.Status = Param{props.Text(plugin.PropName), value}, targets[i], int(status)
		s.add(r)
		s.families[r.family()] = r
	}
}

// A choiceEdit is what changes in one node of the query plugin.
type choiceEdit struct {
	put  []Redirect
	drop map[string]bool // by value
}

// choiceEdits gathers them by node, so that each is written once.
type choiceEdits map[string]*choiceEdit

func (edits choiceEdits) of(path string) *choiceEdit {
	if edits[path] == nil {
		edits[path] = &choiceEdit{drop: map[string]bool{}}
	}
	return edits[path]
}

// apply returns a node's values and targets once edited, and whether any are left.
func (e *choiceEdit) apply(old resolver.Props) (resolver.Props, bool) {
	var values, targets []string
	places, oldTargets := map[string]int{}, old.Texts(plugin.PropTargets)
	for i, value := range old.Texts(plugin.PropValues) {
		if _, repeated := places[value]; !repeated && !e.drop[value] {
			places[value], values, targets = len(values), append(values, value), append(targets, oldTargets[i])
		}
	}
	for _, r := range e.put {
		if i, known := places[r.Source.Param.value]; known {
			targets[i] = r.Target
		} else {
			values, targets = append(values, r.Source.Param.value), append(targets, r.Target)
		}
	}
	return resolver.NewProps(map[string]resolver.Value{
		plugin.PropValues:  {List: true, Items: values},
		plugin.PropTargets: {List: true, Items: targets},
	}), len(values) > 0
}

// ops returns the operations that make the edits, and delete the nodes that they empty.
func (edits choiceEdits) ops(tree *resolver.Tree) (ops []store.Op) {
	for _, path := range slices.Sorted(maps.Keys(edits)) {
		if props, left := edits[path].apply(tree.Node(path).Props()); left {
			ops = append(ops, store.Set{Path: path, Props: props})
		} else {
			ops = append(ops, store.Delete{Path: path})
		}
	}
	return ops
}

// draftQuery gives a redirect with a query its place in its family's node.
func (p *planner) draftQuery(r Redirect) *draft {
	old, known := p.bySource[r.Source]
	home, housed := p.families[r.family()]
	switch {
	case known && old.Status == r.Status:
		home = old
	case known:
		p.choices.of(old.path).drop[r.Source.Param.value] = true
		fallthrough
	default:
		if !housed {
			home = p.addFamily(r)
		}
	}
	if home.Redirect = r; r != old.Redirect {
		edit := p.choices.of(home.path)
		edit.put = append(edit.put, r)
	}
	return &draft{rule: home}
}

func (p *planner) addFamily(r Redirect) rule {
	name := Source{Path: r.Source.Path + "-by-" + r.Source.Param.name}.nodeName()
	home := rule{path: p.freePath(p.host(r.Source.Origin), name), match: p.firstMatch(r.Source)}
	p.set(home.path, resolver.NewProps(map[string]resolver.Value{
		resolver.PropMatch:  resolver.Text(home.match),
		resolver.PropPlugin: resolver.Text(queryPlugin),
		plugin.PropName:     resolver.Text(r.Source.Param.name),
		plugin.PropStatus:   resolver.Long(int64(r.Status)),
	}))
	p.families[r.family()] = home
	return home
}

// writeChoices makes the gathered edits, and returns the deletions among them.
func (p *planner) writeChoices() (deletions []store.Op) {
	for _, op := range p.choices.ops(p.tree.Commit()) {
		if set, ok := op.(store.Set); ok {
			p.set(set.Path, set.Props)
			continue
		}
		deletions = append(deletions, op)
	}
	if tree, err := store.Apply(p.tree.Commit(), deletions); err == nil {
		p.tree, p.trial = tree.Edit(), nil
	} else {
		p.err = cmp.Or(p.err, err)
	}
	return deletions
}

// overtaken returns the site's own redirects with a query that worked, and that
// a drafted rule for the bare path could hide.
func (p *planner) overtaken(drafts []*draft) (own []*draft) {
	drafted, paths := map[Source]bool{}, map[string]bool{}
	for _, d := range drafts {
		drafted[d.Source] = true
		if d.Source.Param.isNone() {
			paths[d.Source.Path] = true
		}
	}
	for _, r := range p.rules {
		if !r.Source.Param.isNone() && paths[r.Source.Path] && !drafted[r.Source] && p.obstacle(r) == "" {
			own = append(own, &draft{rule: r})
		}
	}
	return own
}
