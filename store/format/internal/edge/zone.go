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

// A zone is the paths that go on after some beginning, with the first rule that
// may take them.
type zone struct {
	claim
	answer
}

// zones are those of one host, by their beginnings.
type zones map[string]zone

// around yields the zones that a path lies in, the innermost first.
func (zs zones) around(path string) iter.Seq[zone] {
	return func(yield func(zone) bool) {
		for end := len(path) - 1; end > 0; end-- {
			if z, ok := zs[path[:end]]; ok && !yield(z) {
				return
			}
		}
	}
}

func (zs zones) innermost(path string) (zone, bool) {
	for z := range zs.around(path) {
		return z, true
	}
	return zone{}, false
}

// answerFor returns what a path, and whatever follows it, gets from the zone that it lies in.
func (zs zones) answerFor(path string) answer {
	z, _ := zs.innermost(path)
	return z.after(path[len(z.text):])
}

// zonesOf gives a zone to each claim that no earlier rule covers, so that the
// innermost zone is always that of the first rule.
func (p *planner) zonesOf(h host, claims []claim) zones {
	zs := zones{}
	for _, c := range claims {
		if c.ending == closed {
			continue
		}
		if first, ok := zs.earlier(c); ok {
			p.noteCovered(c, first)
			continue
		}
		a, err := p.askBelow(h, c)
		if err == nil {
			err = checkRow(h.origin()+encodePath(c.text), a)
		}
		if err != nil {
			a = answer{}
			if !c.further || !errors.Is(err, resolver.ErrUnsafeRedirect) {
				p.leaveOut(c.Source, err.Error())
			}
		}
		zs[c.text] = zone{c, a}
	}
	p.noteGuesses(h, claims, zs)
	if p.breaks != "" {
		p.alignToBreaks(h, zs)
	}
	return zs
}

// earlier returns a zone that has all of a claim's paths already.
func (zs zones) earlier(c claim) (zone, bool) {
	if z, ok := zs[c.text]; ok {
		return z, true
	}
	for z := range zs.around(c.text) {
		if z.rule != c.rule || z.ending == opaque {
			return z, true
		}
	}
	return zone{}, false
}

func (p *planner) noteCovered(c claim, first zone) {
	switch {
	case first.Source == c.Source || c.further || c.Source.Kind == resolver.FromVanity:
	case first.ending == opaque || first.Plugin != "":
		p.leaveOut(c.Source, fmt.Sprintf("%s may come first, and cannot be expressed", first.Source))
	default:
		p.lose(c.Source, takenBy(first.Source))
	}
}

// noteGuesses tells where a redirect meets a rule of which only the beginning is known.
func (p *planner) noteGuesses(h host, claims []claim, zs zones) {
	for _, c := range claims {
		outer, ok := zs.innermost(c.text)
		if !ok || outer.passes() || outer.rank <= c.rank {
			continue
		}
		url := h.origin() + encodePath(c.text)
		if c.ending == opaque {
			p.leaveOut(outer.Source, fmt.Sprintf("%s may come first at %s, and cannot be expressed", c.Source, url))
		} else if c.loose && !c.further {
			p.remark(c.Source, "A dot in its path stands for any character, but here only for a dot. With another character there, a URL gets the redirect of "+outer.Source.String()+".")
		}
	}
}

// alignToBreaks takes out the zones that begin in mid-name. What a server would
// then answer for their paths instead, it has to pass on.
func (p *planner) alignToBreaks(h host, zs zones) {
	var misfits []zone
	before := maps.Clone(zs)
	for _, text := range slices.Sorted(maps.Keys(before)) {
		if strings.LastIndexAny(text, p.breaks) == len(text)-1 {
			continue
		}
		delete(zs, text)
		if before[text].answer != before.answerFor(text) {
			misfits = append(misfits, before[text])
		}
	}
	for _, z := range misfits {
		reason := fmt.Sprintf("a RewriteMap cannot find what begins in the middle of a name, as at %s", h.origin()+encodePath(z.text))
		if !z.passes() {
			p.leaveOut(z.Source, reason)
		}
		if outer, ok := zs.innermost(z.text); ok && !outer.passes() {
			p.leaveOut(outer.Source, reason)
			outer.text, outer.answer = z.text[:strings.LastIndexAny(z.text, p.breaks)+1], answer{}
			zs[outer.text] = outer
		}
	}
}
