package redirect

import (
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// maxPads is the most padding that a rule gets to go ahead of others.
const maxPads = 128

// An Outcome is what becomes of one redirect.
type Outcome struct {
	Path     string   // of its rule
	Warnings []string // sentences
}

// A draft is a rule on its way into the tree.
type draft struct {
	rule
	pads     int
	lost     []Origin // where it does not win
	warnings []string
}

// A planner lays rules over a site.
type planner struct {
	*survey
	tree    *resolver.Editor   // the site as planned so far
	changes *resolver.Editor   // just the properties that differ
	trial   *resolver.Resolver // answers for tree; nil once that has changed
	serials map[string]int     // the last number tried after a node's name
	lengths map[Origin]int     // see hostEntryLength
	choices choiceEdits
	err     error // the first edit that failed
}

// Plan returns the operations that make a site answer each redirect, and an
// outcome for each. No two may have one source. What the site answers so
// already needs no operation.
func Plan(site *resolver.Resolver, redirects []Redirect) ([]store.Op, []Outcome, error) {
	p := planner{
		survey: newSurvey(site), tree: site.Tree().Edit(), changes: new(resolver.Tree).Edit(), trial: site,
		serials: map[string]int{}, lengths: map[Origin]int{}, choices: choiceEdits{},
	}
	drafts := make([]*draft, len(redirects))
	for i, r := range redirects {
		drafts[i] = p.draft(r)
	}
	deletions := p.writeChoices()
	// A rule with a query passes on other requests, so it goes ahead of one without.
	for _, plain := range []bool{true, false} {
		general, particular := p.rank(slices.DeleteFunc(slices.Clone(drafts), func(d *draft) bool { return d.Source.Param.isNone() != plain }))
		if !plain {
			particular = append(particular, p.overtaken(drafts)...)
		}
		p.putAhead(general)
		p.putAhead(particular)
	}
	outcomes := make([]Outcome, len(drafts))
	for i, d := range drafts {
		outcomes[i] = p.outcome(d)
	}
	changed := p.changes.Commit()
	if p.err != nil || changed.Root().Len() == 0 {
		return deletions, outcomes, p.err
	}
	return append(deletions, store.Graft{Path: site.MapRoot(), Node: changed.Node(site.MapRoot())}), outcomes, nil
}

// draft writes a redirect into the rule that its source has, or a new one.
func (p *planner) draft(r Redirect) *draft {
	if !r.Source.Param.isNone() {
		return p.draftQuery(r)
	}
	old, known := p.bySource[r.Source]
	d := &draft{rule: old}
	if !known {
		d.path, d.match = p.freePath(p.host(r.Source.Origin), r.Source.nodeName()), p.firstMatch(r.Source)
	}
	if d.Redirect = r; r != old.Redirect {
		p.set(d.path, resolver.NewProps(map[string]resolver.Value{
			resolver.PropMatch:    resolver.Text(d.match),
			resolver.PropRedirect: resolver.Text(resolver.QuoteReplacement(r.Target)),
			resolver.PropStatus:   resolver.Long(int64(r.Status)),
		}))
	}
	return d
}

// firstMatch returns a new rule's pattern, already longer than its host's own
// entry. That spares most lists the rounds of putAhead.
func (p *planner) firstMatch(source Source) string {
	match := source.match()
	short := p.hostEntryLength(source.Origin) + 1 - utf8.RuneCountInString("^"+source.Origin.key()+"/"+match)
	return padded(match, min(max(short+len(padding)-1, 0)/len(padding), maxPads))
}

// hostEntryLength returns the length of the pattern that takes a host's ordinary
// requests, or for every host the longest of them.
func (p *planner) hostEntryLength(o Origin) int {
	length, known := p.lengths[o]
	if known {
		return length
	}
	for _, host := range p.hostsOf(o) {
		rule, _ := p.site.Rule(winner(p.site, host.at("/any-page")).Path)
		for _, entry := range rule.Incoming {
			length = max(length, utf8.RuneCountInString(entry.Pattern))
		}
	}
	p.lengths[o] = length
	return length
}

// host returns the node below which an origin's rules go, and makes it if need be.
func (p *planner) host(o Origin) string {
	if path, ok := p.hosts[o]; ok {
		return path
	}
	parent, name, key := resolver.Join(p.site.MapRoot(), o.scheme), o.nodeName(), o.nodeName()
	switch {
	case o.isAny():
		parent, name, key = p.site.MapRoot(), anyHostName, o.key()
	case p.tree.Node(parent).Props().Has(resolver.PropMatch): // the node is not the scheme that it is named for
		parent, key = p.site.MapRoot(), o.key()
	}
	path := p.freePath(parent, name)
	var props resolver.Props
	if path != resolver.Join(parent, key) {
		props = props.With(resolver.PropMatch, resolver.Text(key))
	}
	p.set(path, props)
	p.hosts[o] = path
	return path
}

func (p *planner) freePath(parent, name string) string {
	plain := resolver.Join(parent, name)
	path := plain
	for p.tree.Node(path) != nil {
		p.serials[plain]++
		path = plain + "-" + strconv.Itoa(p.serials[plain]+1)
	}
	return path
}

func (p *planner) set(path string, props resolver.Props) {
	for _, editor := range []*resolver.Editor{p.tree, p.changes} {
		if err := editor.Put(path, editor.Node(path).Props().Merge(props)); p.err == nil {
			p.err = err
		}
	}
	p.trial = nil
}

// planned returns the site as it is planned so far.
func (p *planner) planned() *resolver.Resolver {
	if p.trial == nil {
		p.trial = resolver.New(p.tree.Commit(), p.site.Settings())
	}
	return p.trial
}

// rank parts the rules for every host from those for one, which have to go
// ahead of them. The latter include the site's own, if they share a path.
func (p *planner) rank(drafts []*draft) (general, particular []*draft) {
	drafted := map[Source]bool{}
	for _, d := range drafts {
		if d.Source.Origin.isAny() {
			general = append(general, d)
		} else {
			particular, drafted[d.Source] = append(particular, d), true
			p.owners[d.Source.anywhere()] = append(p.owners[d.Source.anywhere()], d.rule)
		}
	}
	for _, d := range general {
		for _, own := range p.owners[d.Source.anywhere()] {
			if !drafted[own.Source] {
				particular, drafted[own.Source] = append(particular, &draft{rule: own}), true
				d.warnings = append(d.warnings, fmt.Sprintf("On %s, the rule %s keeps this path.", own.Source.Origin, own.path))
			}
		}
	}
	return general, particular
}

// putAhead pads the rules that lose, all at once and more each round, and leaves
// each with the last padding that won it a host. Rules for different sources
// never meet, so one round can try them all.
func (p *planner) putAhead(drafts []*draft) {
	wins := func(d *draft) bool { return len(d.lost) == 0 }
	for _, d := range drafts {
		d.lost = p.losses(p.planned(), d.Redirect)
	}
	losers := slices.DeleteFunc(slices.Clone(drafts), wins)
	for pads := 1; len(losers) > 0 && pads <= maxPads; pads *= 2 {
		editor := p.tree.Commit().Edit()
		for _, d := range losers {
			if err := editor.Put(d.path, editor.Node(d.path).Props().Merge(d.paddedMatch(pads))); p.err == nil {
				p.err = err
			}
		}
		trial := resolver.New(editor.Commit(), p.site.Settings())
		for _, d := range losers {
			before := len(d.lost)
			if d.lost = slices.DeleteFunc(d.lost, func(o Origin) bool { return answers(trial, o, d.Redirect) }); len(d.lost) < before {
				d.pads = pads
			}
		}
		losers = slices.DeleteFunc(losers, wins)
	}
	for _, d := range drafts {
		if d.pads > 0 {
			p.set(d.path, d.paddedMatch(d.pads))
		}
	}
}

func (d *draft) paddedMatch(pads int) resolver.Props {
	return resolver.Props{}.With(resolver.PropMatch, resolver.Text(padded(d.match, pads)))
}

func (p *planner) outcome(d *draft) Outcome {
	if len(d.lost) > 0 {
		return Outcome{d.path, append(d.warnings, "The rule is imported, but "+describeLoss(p.planned(), d.Source, d.lost)+".")}
	}
	start := d.Source.Origin
	if start.isAny() {
		start = otherHost()
	}
	if p.planned().Follow(d.Source.on(start)).Loop {
		d.warnings = append(d.warnings, fmt.Sprintf("The rule is imported, but %s is redirected without end.", d.Source))
	}
	return Outcome{d.path, d.warnings}
}

// Prune returns the operations that delete the redirects that [List] gives, on
// the hosts of the kept sources, but for those sources.
func Prune(site *resolver.Resolver, kept map[Source]bool) (ops []store.Op) {
	named := map[Origin]bool{}
	for source := range kept {
		named[source.Origin] = true
	}
	s, choices := newSurvey(site), choiceEdits{}
	for _, r := range s.rules {
		switch {
		case !named[r.Source.Origin] || kept[r.Source] || s.obstacle(r) != "":
		case r.Source.Param.isNone():
			ops = append(ops, store.Delete{Path: r.path})
		default:
			choices.of(r.path).drop[r.Source.Param.value] = true
		}
	}
	return append(ops, choices.ops(site.Tree())...)
}
