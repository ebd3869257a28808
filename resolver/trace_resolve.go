package resolver

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// shownHops is how many internal hops a trace shows.
const shownHops = 8

func (t *tracer) request(req Request, mangled string) {
	if t == nil {
		return
	}
	if mangled != req.Path {
		t.add(rewriteStep(StepUnmangle, "Namespaces get their colons back", mangled, req.Path))
	}
	t.add(Step{Kind: StepRequest, Text: "The request becomes a lookup key", After: req.Subject()})
}

// incoming records which incoming entry took a request, and why others did not.
func (t *tracer) incoming(req Request, lookupKey string, candidates []*entry, winner match, targets []string) {
	if t == nil || t.looping {
		return
	}
	t.lookupKeys = append(t.lookupKeys, lookupKey)
	step := Step{Kind: StepNoRule, Text: "No rule matches, so the path is taken as it is", After: req.Path}
	if winner.entry != nil {
		step = t.ruleStep(lookupKey, winner, targets[0], 0, t.effect(winner.entry, targets))
	}
	misses := nearMisses{tracer: t, text: lookupKey, winner: winner}
	misses.addCandidates(candidates)
	misses.addIgnoredVanities(req)
	misses.addSimilarVanities(req)
	misses.addSimilarRequests(req)
	misses.addLongerPrefixes(t.resolver.rules.incoming, len(lookupKey)-len(req.Path))
	step.Notes = misses.notes
	t.add(step)
	t.vanityTie(winner.entry, candidates)
}

// effect says what an incoming entry does.
func (t *tracer) effect(e *entry, targets []string) string {
	switch {
	case e.plugin != nil:
		return "takes its plugin's answer"
	case e.external:
		return "redirects"
	case strings.Contains(targets[0], "://"):
		return "hands the request to another URL"
	case len(targets) > 1:
		return fmt.Sprintf("gives %d paths to try in turn", len(targets))
	case e.source.Kind == FromVanity:
		return "opens its page"
	case e.source.Kind == FromRule && t.hostOf(e.source) != "":
		return "serves its tree"
	}
	return "rewrites the path"
}

// ruleStep returns the step in which the winner's replacement with this index
// turns text into result.
func (t *tracer) ruleStep(text string, winner match, result string, replacement int, effect string) Step {
	source := winner.entry.sourceOf(replacement)
	noun, label := t.name(source)
	keptAtEnd := len(text) - winner.span.End
	replaced := Span{winner.span.Start, len(result) - keptAtEnd}
	if winner.entry.plugin != nil {
		replaced = Span{0, len(result)}
	}
	return Step{
		Kind:     StepRule,
		Text:     fmt.Sprintf("The %s %s matches and %s", noun, label, effect),
		Label:    label,
		Source:   source,
		Before:   text,
		After:    result,
		Matched:  winner.span,
		Replaced: replaced,
	}
}

// name returns what kind of thing a source is, and a short name for it.
func (t *tracer) name(source Source) (noun, label string) {
	switch source.Kind {
	case FromSetting:
		return "setting", source.Text
	case FromVanity:
		return "vanity path", source.Text
	}
	if host := t.hostOf(source); host != "" {
		return "host rule", host
	}
	label = strings.TrimPrefix(source.Path[len(t.resolver.rules.root.path):], "/")
	if req, ok := parseLookupKey(label); ok {
		label = req.Host + req.Path
	}
	return "rule", label
}

// hostOf returns the host's name if source is the node of a whole host.
func (t *tracer) hostOf(source Source) string {
	scheme, name := Split(source.Path)
	if above, _ := Split(scheme); above != t.resolver.rules.root.path {
		return ""
	}
	return strings.TrimSuffix(strings.TrimSuffix(name, ".80"), ".443")
}

func (t *tracer) redirect(result Result) {
	if t != nil {
		text := fmt.Sprintf("The browser is sent on, with status %d", result.Status)
		t.add(Step{Kind: StepRedirect, Text: text, After: result.Target})
	}
}

func (t *tracer) hop(target string, next Request) {
	if t == nil || t.looping {
		return
	}
	lookupKey := next.Subject()
	t.add(Step{Kind: StepHop, Text: "That is a URL, so the rules are asked again", Before: target, After: lookupKey})
	// [Resolver.Variants] reads a trace, so shownHops also bounds the plugins that the guard sees.
	if slices.Contains(t.lookupKeys, lookupKey) || len(t.lookupKeys) == shownHops {
		t.looping = true
		t.add(Step{Kind: StepHop, Text: "Further hops are not shown"})
	}
}

// gaveUp replaces the last step, which says that further hops are not shown.
func (t *tracer) gaveUp(req Request) {
	if t != nil {
		t.steps[len(t.steps)-1] = Step{
			Kind: StepLoop, After: req.Path,
			Text: fmt.Sprintf("The rules form a loop, so after %d hops Sling gives up and takes the last path", maxHops),
		}
	}
}

func (t *tracer) params(with, without string) {
	if t != nil && with != without {
		t.add(rewriteStep(StepParams, "The path parameters are set aside", with, without))
	}
}

// version records that a path finds nothing, because it asks for a stored version.
func (t *tracer) version(path string) {
	if t != nil {
		text := "The parameter v asks for a stored version, so nothing is found"
		t.add(Step{Kind: StepNotFound, Text: text, Before: path})
	}
}

func (t *tracer) star(result Result) {
	if t != nil {
		t.add(Step{
			Kind: StepStar, Text: "A star stands for a page that has yet to be created",
			Before: result.Path + result.PathInfo, Matched: Span{0, len(result.Path)},
		})
	}
}

// exact records that a path was found by its real names.
func (t *tracer) exact(path string, found foundPath) {
	if t == nil {
		return
	}
	used := strings.TrimSuffix(path, found.info)
	step := Step{Kind: StepExact, Text: "A page has that path", Before: path, Matched: Span{0, len(used)}}
	if found.path != used {
		step.Text = "A repository reads that as the path of a page"
		step.After = found.path
		step.Replaced = Span{0, len(found.path)}
	}
	t.add(step)
}

// walked keeps a note for the walk's step if a segment was found as an alias.
func (t *tracer) walked(segment string, to position) {
	if t == nil {
		return
	}
	name := to.node().name
	byName := to.property != "" || segment == name || segment == name+firstIndex
	if !byName && usableAlias(segment) {
		t.aliases = append(t.aliases, aliasNote(segment, to))
		t.ties = appendAliasTie(t.ties, segment, to)
	}
}

func aliasNote(alias string, at position) Note {
	source := Source{Kind: FromAlias, Path: at.path(), Text: alias}
	return Note{Subject: alias, Text: "is an alias of " + at.node().name, Source: source}
}

// walk records that a path was found segment by segment.
func (t *tracer) walk(path string, found foundPath) {
	if t == nil {
		return
	}
	step := rewriteStep(StepWalk, "No page has that exact path, so the tree is walked", path, found.path+found.info)
	step.markWholeSegments()
	step.Notes = t.aliases
	t.endWalk(step)
}

// endWalk adds the step of a walk, after the ties that it met.
func (t *tracer) endWalk(step Step) {
	for _, tie := range t.ties {
		t.add(tie)
	}
	t.add(step)
	t.aliases = nil
	t.ties = nil
}

// notFound records the segment of path at which a walk failed.
func (t *tracer) notFound(path string, segment Span, reached position) {
	if t == nil {
		return
	}
	// The name ends at the segment's first dot, unless that is its first byte.
	name, _, _ := strings.Cut(path[segment.Start+1:segment.End], ".")
	name = path[segment.Start:segment.Start+1] + name
	step := Step{
		Kind: StepNotFound, Text: fmt.Sprintf("Nothing below %s has the name or alias “%s”", reached.path(), name),
		Before: path, Matched: segment, Notes: t.aliases,
	}
	noteIfThere := func(similar, text string) {
		if _, there := reached.step(similar); there && similar != name {
			step.Notes = append(step.Notes, Note{Subject: similar, Text: text})
		}
	}
	noteIfThere(strings.ToLower(name), "is there, but letter case counts")
	noteIfThere(norm.NFC.String(name), "is there, but its accent is encoded with the letter, and the URL's apart from it")
	noteIfThere(norm.NFD.String(name), "is there, but its accent is encoded apart from the letter, and the URL's with it")
	t.endWalk(step)
}

func (t *tracer) pathInfo(info string) {
	if t != nil && info != "" {
		t.add(Step{Kind: StepPathInfo, Text: "The rest is path info", After: info})
	}
}
