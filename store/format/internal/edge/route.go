package edge

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A route says what becomes of the paths that are longer than a prefix: it has
// the candidate of the first entry that may match them, and their answer.
type route struct {
	candidate
	answer
}

// routes holds the routes of one origin, by the text of their prefixes.
type routes map[string]route

// enclosing yields the routes whose prefixes are shorter than a path and begin
// it, the longest first.
func (rs routes) enclosing(path string) iter.Seq[route] {
	return func(yield func(route) bool) {
		for end := len(path) - 1; end > 0; end-- {
			if r, ok := rs[path[:end]]; ok && !yield(r) {
				return
			}
		}
	}
}

// innermost returns the enclosing route with the longest prefix, which is the
// one that a server would use.
func (rs routes) innermost(path string) (route, bool) {
	for r := range rs.enclosing(path) {
		return r, true
	}
	return route{}, false
}

// answerFor returns what the innermost route answers for a path, with restMark
// for whatever follows the path. With no such route, the request is passed on.
func (rs routes) answerFor(path string) answer {
	r, _ := rs.innermost(path)
	return r.withRestPrefix(path[len(r.text):])
}

// covering returns an earlier route that already has all of a candidate's paths.
// An entry's own shorter route does not count if its tail is known, so that the
// special cases of a candidate get routes of their own.
func (rs routes) covering(c candidate) (route, bool) {
	if r, ok := rs[c.text]; ok {
		return r, true
	}
	for r := range rs.enclosing(c.text) {
		if r.rankedEntry != c.rankedEntry || r.tail == tailUnknown {
			return r, true
		}
	}
	return route{}, false
}

// findRoutes gives a route to each candidate that no earlier entry covers, so
// that the longest prefix is always that of the first entry to match.
func (p *planner) findRoutes(o origin, candidates []candidate) routes {
	rs := routes{}
	for _, c := range candidates {
		if c.tail == tailNone {
			continue
		}
		if earlier, ok := rs.covering(c); ok {
			p.noteCovered(c, earlier)
			continue
		}
		rs[c.text] = route{candidate: c, answer: p.routeAnswer(o, c)}
	}
	p.noteUncertain(o, candidates, rs)
	if p.boundaries != "" {
		p.alignToBoundaries(o, rs)
	}
	return rs
}

// routeAnswer returns the answer for the paths below a candidate. If a row
// cannot hold it, it records why, and the requests are passed on.
func (p *planner) routeAnswer(o origin, c candidate) answer {
	a, err := p.askBelow(o, c)
	if err == nil {
		err = checkRow(o.rowKey(c.text), a)
	}
	if err == nil {
		return a
	}
	// The engine redirects nobody there either, so nothing is lost.
	refusedByEngine := c.derived && errors.Is(err, resolver.ErrUnsafeRedirect)
	if !refusedByEngine {
		p.markLeftOut(c.Source, err.Error())
	}
	return answer{}
}

// noteCovered records why a candidate that an earlier route covers gets no row.
func (p *planner) noteCovered(c candidate, earlier route) {
	if earlier.Source == c.Source || c.derived || c.Source.Kind == resolver.FromVanity {
		return
	}
	if earlier.tail == tailUnknown || earlier.Plugin != "" {
		p.markLeftOut(c.Source, fmt.Sprintf("%s may come first, and cannot be expressed", earlier.Source))
		return
	}
	p.markShadowed(c.Source, shadowedBy(earlier.Source))
}

// noteUncertain records where a redirect encloses an earlier entry whose prefix
// does not say exactly what it matches.
func (p *planner) noteUncertain(o origin, candidates []candidate, rs routes) {
	for _, c := range candidates {
		outer, ok := rs.innermost(c.text)
		if !ok || outer.passesOn() || outer.rank <= c.rank {
			continue
		}
		switch {
		case c.tail == tailUnknown:
			reason := fmt.Sprintf("%s may come first at %s, and cannot be expressed", c.Source, o.rowKey(c.text))
			p.markLeftOut(outer.Source, reason)
		case c.hasWildcardDot && !c.derived:
			p.warn(c.Source, "A dot in its path stands for any character, but here only for a dot. "+
				"With another character there, a URL gets the redirect of "+outer.Source.String()+".")
		}
	}
}

// alignToBoundaries removes the routes whose prefixes end in the middle of a
// name, since the server cannot look them up. Where an enclosing route would
// then answer wrongly for their paths, a new route passes the requests on.
func (p *planner) alignToBoundaries(o origin, rs routes) {
	var lost []route // removed, and with another answer than the enclosing route's
	before := maps.Clone(rs)
	for _, text := range slices.Sorted(maps.Keys(before)) {
		if p.cutToBoundary(text) == text {
			continue
		}
		delete(rs, text)
		if before[text].answer != before.answerFor(text) {
			lost = append(lost, before[text])
		}
	}
	for _, r := range lost {
		reason := "a RewriteMap cannot find what begins in the middle of a name, as at " + o.rowKey(r.text)
		if !r.passesOn() {
			p.markLeftOut(r.Source, reason)
		}
		if outer, ok := rs.innermost(r.text); ok && !outer.passesOn() {
			p.markLeftOut(outer.Source, reason)
			outer.text = p.cutToBoundary(r.text)
			outer.answer = answer{}
			rs[outer.text] = outer
		}
	}
}

// cutToBoundary returns a path up to and including its last boundary.
func (p *planner) cutToBoundary(path string) string {
	return path[:strings.LastIndexAny(path, p.boundaries)+1]
}
