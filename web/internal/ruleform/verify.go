package ruleform

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

// maxPads is the most padding that a rule gets to go ahead of another.
const maxPads = 16

// winner returns the source of the entry that answers a request first.
func winner(r *resolver.Resolver, req resolver.Request) resolver.Source {
	_, trace, _ := r.TraceResolve(req)
	for _, step := range trace {
		if step.Kind == resolver.StepRule || step.Kind == resolver.StepNoRule {
			return step.Source
		}
	}
	return resolver.Source{}
}

func ruleAt(path string) resolver.Source { return resolver.Source{Kind: resolver.FromRule, Path: path} }

// Probes returns some requests that the rule at path is meant for.
func Probes(r *resolver.Resolver, path string) []resolver.Request {
	if in, ok := read(r, path); ok {
		return []resolver.Request{in.probe()}
	}
	var requests []resolver.Request
	rule, _ := r.Rule(path)
	for _, entry := range rule.Incoming {
		for _, req := range entry.Samples() {
			longer := req
			longer.Path += probeName
			requests = append(requests, req, longer)
		}
	}
	return requests
}

// works reports whether the rule at path wins some request.
func works(r *resolver.Resolver, path string) bool {
	return slices.ContainsFunc(Probes(r, path), func(req resolver.Request) bool { return winner(r, req) == ruleAt(path) || asks(r, req, path) })
}

// checkFree refuses a rule whose requests another one is there for already.
func (d *draft) checkFree(in intent) Problems {
	host := d.findHost(in.origin)
	for _, other := range []string{winner(d.After, in.probe()).Path, catchAll(d.After, host)} {
		theirs, ok := read(d.After, other)
		if other != d.Path && (ok && theirs.reach == in.reach || other == host && in.wholeHost() && acts(d.node(host))) {
			return refuse(FieldURL, other, "There is a rule for %s already.", in.url())
		}
	}
	return nil
}

// putAhead writes the rule so that it goes ahead of the broader ones, and then
// puts each narrower one that it has overtaken ahead of it again.
func (d *draft) putAhead(in intent) Problems {
	before, from := d.After, d.Path
	if !d.writeWinning(in) {
		return d.refuseLoser(in)
	}
	for _, path := range append(d.narrower(in), winner(before, in.probe()).Path) {
		if path == from || path == d.Path || !works(before, path) || works(d.After, path) {
			continue
		}
		theirs, ok := read(d.After, path)
		ours := d.Path
		if d.Path = path; !ok || theirs.reach == in.reach || d.putAhead(theirs) != nil || !works(d.After, ours) {
			return refuse(FieldURL, path, "This rule would hide %s, because Sling prefers the longer pattern.", ruleAt(path))
		}
		d.Path = ours
		d.note("The pattern of the rule for %s is made longer, so that it still goes first.", theirs.url())
	}
	return nil
}

// writeWinning writes the rule with the least padding that makes it win, and
// reports whether any does. If none does, it is left with none.
func (d *draft) writeWinning(in intent) bool {
	start := *d
	for pads := 0; pads == 0 || pads <= maxPads && in.canPad(); pads++ {
		try := start
		try.write(in, pads)
		wins := winner(try.After, in.probe()) == ruleAt(try.Path)
		if wins || pads == 0 {
			*d = try
		}
		if wins {
			return true
		}
	}
	return false
}

// refuseLoser says why the rule that was written does not win.
func (d *draft) refuseLoser(in intent) Problems {
	if _, trace, _ := d.After.TraceResolve(in.probe()); len(trace) > 0 && trace[0].Kind == resolver.StepUnmangle {
		return refuse(FieldURL, "", "Sling reads this path as %s before it tries the rules: write it that way.",
			strings.TrimSuffix(trace[0].After, "/"+probeName))
	}
	rival, link := winner(d.After, in.probe()), ""
	if written, _ := read(d.After, d.Path); rival.Kind == "" || written.reach != in.reach {
		return refuse(FieldURL, "", "Sling would misread a rule for this URL. Write a pattern under Sling properties instead.")
	}
	if rival.Kind == resolver.FromRule {
		link = rival.Path
	}
	return refuse(FieldURL, link, "This rule would have no effect, because Sling tries %s first.", rival)
}

// narrower lists the host's rules that lie within the new one's path, but whose
// patterns are too short to go ahead of it.
func (d *draft) narrower(in intent) []string {
	host := d.findHost(in.origin)
	if in.exact || host == "" {
		return nil
	}
	ours := strings.TrimPrefix(keyPart(d.node(d.Path)), in.name()+"/")
	literal, longest := in.literal(), max(utf8.RuneCountInString(ours), utf8.RuneCountInString(in.match(0)))
	var paths []string
	var visit func(parent, prefix string)
	visit = func(parent, prefix string) {
		for node := range d.node(parent).Children() {
			part := prefix + keyPart(node)
			if utf8.RuneCountInString(part) > longest || !strings.HasPrefix(part, literal) && !strings.HasPrefix(literal, part) {
				continue
			}
			path := resolver.Join(parent, node.Name())
			paths = append(paths, path)
			visit(path, slashed(part))
		}
	}
	visit(host, "")
	// A rule may also stand beside its host, with the host in its own pattern.
	folder, _ := resolver.Split(host)
	for node := range d.node(folder).Children() {
		if path := resolver.Join(folder, node.Name()); path != host && strings.HasPrefix(keyPart(node), in.name()+"/"+literal) {
			paths = append(paths, path)
		}
	}
	return paths
}

// checkLoop refuses a redirect that leads back into itself.
func (d *draft) checkLoop(in intent) Problems {
	if in.serves() {
		return nil
	}
	for _, req := range []resolver.Request{in.probe(), in.at(in.path)} {
		if d.After.Follow(req).Loop && winner(d.After, req) == ruleAt(d.Path) {
			return refuse(FieldTarget, "", "This makes a loop: %s would be redirected without end.", req.URL())
		}
	}
	return nil
}

// noteLongJourney warns of a rule that starts a chain of redirects.
func (d *draft) noteLongJourney() {
	for _, req := range Probes(d.After, d.Path) {
		journey := d.After.Follow(req)
		if len(journey.Hops) < 2 || journey.Hops[1].Location == "" || winner(d.After, req) != ruleAt(d.Path) {
			continue
		}
		if journey.Loop {
			d.note("%s is redirected without end.", req.URL())
		} else {
			d.note("%s is redirected again, to %s. Going straight there saves visitors a step.",
				journey.Hops[0].Location, journey.Hops[1].Location)
		}
		return
	}
}
