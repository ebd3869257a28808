package ruleform

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// maxPads is the most padding that a rule gets to go ahead of another.
const maxPads = 16

// firstMatch returns what gave the first entry that matches a request, if any does.
func firstMatch(r *resolver.Resolver, req resolver.Request) resolver.Source {
	_, trace, _ := r.TraceResolve(req) // The steps before an error still count.
	for _, step := range trace {
		if step.Kind == resolver.StepRule || step.Kind == resolver.StepNoRule {
			return step.Source
		}
	}
	return resolver.Source{}
}

func ruleAt(path string) resolver.Source { return resolver.Source{Kind: resolver.FromRule, Path: path} }

// wins reports whether the rule at path is the first to match a request.
func wins(r *resolver.Resolver, path string, req resolver.Request) bool {
	return firstMatch(r, req) == ruleAt(path)
}

// Probes returns some typical requests that the rule at path is meant for.
func Probes(r *resolver.Resolver, path string) []resolver.Request {
	if rule, ok := readRule(r, path); ok {
		return []resolver.Request{rule.probe()}
	}
	var requests []resolver.Request
	compiled, _ := r.Rule(path)
	for _, entry := range compiled.Incoming {
		for _, req := range entry.Samples() {
			longer := req
			longer.Path += probeName
			requests = append(requests, req, longer)
		}
	}
	return requests
}

// isInEffect reports whether some request gets to the rule at path.
func isInEffect(r *resolver.Resolver, path string) bool {
	return slices.ContainsFunc(Probes(r, path), func(req resolver.Request) bool {
		return wins(r, path, req) || asksPlugin(r, path, req)
	})
}

// checkDuplicate refuses a rule if another one covers exactly the same requests.
func (p *planner) checkDuplicate(rule plainRule) FieldErrors {
	host := findHost(p.After, rule.origin)
	for _, path := range []string{firstMatch(p.After, rule.probe()).Path, catchAll(p.After, host)} {
		if path == p.Path {
			continue
		}
		other, isPlain := readRule(p.After, path)
		sameCoverage := isPlain && other.coverage == rule.coverage
		hostIsTaken := path == host && rule.isWholeHost() && hasEffect(p.node(host))
		if sameCoverage || hostIsTaken {
			return conflictf(FieldURL, path, "there is a rule for %s already", rule.url())
		}
	}
	return nil
}

// writeInOrder writes a rule so that it goes ahead of the broader ones. Each
// narrower one that it then hides is written again, to go ahead of it in turn.
func (p *planner) writeInOrder(rule plainRule) FieldErrors {
	before := p.After
	oldPath := p.Path
	if !p.writeWithLeastPadding(rule) {
		return p.explainLoss(rule)
	}
	for _, path := range append(p.narrowerRules(rule), firstMatch(before, rule.probe()).Path) {
		if path == oldPath || path == p.Path {
			continue
		}
		isHidden := isInEffect(before, path) && !isInEffect(p.After, path)
		if isHidden && !p.unhide(path, rule) {
			return conflictf(FieldURL, path,
				"this rule would hide %s, because Sling prefers the longer pattern", ruleAt(path))
		}
	}
	return nil
}

// unhide pads the rule at path, which the plan's rule hides. It reports whether
// both are then in effect.
func (p *planner) unhide(path string, planned plainRule) bool {
	hidden, isPlain := readRule(p.After, path)
	if !isPlain || hidden.coverage == planned.coverage {
		return false
	}
	plannedPath := p.Path
	p.Path = path
	errs := p.writeInOrder(hidden)
	p.Path = plannedPath
	if errs != nil || !isInEffect(p.After, plannedPath) {
		return false
	}
	p.note("The pattern of the rule for %s is made longer, so that it still goes first.", hidden.url())
	return true
}

// writeWithLeastPadding writes a rule with the least padding that makes it win,
// and reports whether any does. If none does, the rule is written with none.
func (p *planner) writeWithLeastPadding(rule plainRule) bool {
	start := *p
	p.write(rule, 0)
	if wins(p.After, p.Path, rule.probe()) {
		return true
	}
	for pads := 1; rule.canPad() && pads <= maxPads; pads++ {
		attempt := start
		attempt.write(rule, pads)
		if wins(attempt.After, attempt.Path, rule.probe()) {
			*p = attempt
			return true
		}
	}
	return false
}

// explainLoss says why the rule that was written does not win.
func (p *planner) explainLoss(rule plainRule) FieldErrors {
	_, trace, _ := p.After.TraceResolve(rule.probe()) // Unmangling comes before any error.
	if len(trace) > 0 && trace[0].Kind == resolver.StepUnmangle {
		unmangled := strings.TrimSuffix(trace[0].After, "/"+probeName)
		return fieldErrorf(FieldURL, "Sling reads this path as %s before it tries the rules: write it that way", unmangled)
	}
	rival := firstMatch(p.After, rule.probe())
	written, _ := readRule(p.After, p.Path)
	if rival.Kind == "" || written.coverage != rule.coverage {
		return fieldErrorf(FieldURL, "Sling would misread a rule for this URL: write a pattern under Sling properties")
	}
	var rivalRule string
	if rival.Kind == resolver.FromRule {
		rivalRule = rival.Path
	}
	return conflictf(FieldURL, rivalRule, "this rule would have no effect, because Sling tries %s first", rival)
}

// narrowerRules lists the rules that the one just written may hide: those of its
// host that lie within its path, but whose patterns are no longer than its own.
func (p *planner) narrowerRules(rule plainRule) []string {
	host := findHost(p.After, rule.origin)
	if rule.exact || host == "" {
		return nil
	}
	hostPart := rule.origin.NodeName() + "/"
	written := strings.TrimPrefix(keyPart(p.node(p.Path)), hostPart)
	maxLength := max(utf8.RuneCountInString(written), utf8.RuneCountInString(rule.match(0)))
	rulePath := mapkey.QuotePath(rule.path)

	var paths []string
	var search func(parent, keyPrefix string)
	search = func(parent, keyPrefix string) {
		for node := range p.node(parent).Children() {
			key := keyPrefix + keyPart(node)
			if utf8.RuneCountInString(key) > maxLength {
				continue
			}
			if hasPatternPrefix(key, rulePath) || hasPatternPrefix(rulePath, key) {
				path := resolver.Join(parent, node.Name())
				paths = append(paths, path)
				search(path, withTrailingSlash(key))
			}
		}
	}
	search(host, "")

	// A rule may also stand beside its host, with the host in its own pattern.
	folder, _ := resolver.Split(host)
	for node := range p.node(folder).Children() {
		path := resolver.Join(folder, node.Name())
		if path != host && hasPatternPrefix(keyPart(node), hostPart+rulePath) {
			paths = append(paths, path)
		}
	}
	return paths
}

// hasPatternPrefix is [strings.HasPrefix] for patterns, in which a slash may be
// escaped or not.
func hasPatternPrefix(pattern, prefix string) bool {
	return strings.HasPrefix(strings.ReplaceAll(pattern, `\/`, "/"), strings.ReplaceAll(prefix, `\/`, "/"))
}
