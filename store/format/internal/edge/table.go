package edge

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A table is what a server looks requests up in. Its rows are sorted by key.
type table struct {
	hosts      [][2]string // each way to write a listed origin, and how its rows begin
	urls       []row
	beginnings []row // each for the longer URLs that have no row, and no longer beginning
}

type row struct {
	key string
	answer
}

// A planner fills a table, and keeps account of what it leaves out.
type planner struct {
	table
	ledger
	site *resolver.Resolver
	// breaks are the characters with which a beginning can end; "" for any.
	breaks string
	hidden map[resolver.Source]bool
}

func plan(site *resolver.Resolver, breaks string) (table, []Note) {
	p := planner{site: site, breaks: breaks, ledger: newLedger(), hidden: map[resolver.Source]bool{}}
	for v, err := range vanities(site) {
		if err != nil {
			p.hidden[sourceOf(v)] = true
			p.expect(resolver.Entry{Source: sourceOf(v)})
			p.leaveOut(sourceOf(v), err.Error())
		}
	}
	for _, h := range p.hosts() {
		if origin := h.origin(); !h.unlisted() {
			p.table.hosts = append(p.table.hosts, [2]string{origin, origin})
			if h.request.Port == usualPorts[h.request.Scheme] {
				p.table.hosts = append(p.table.hosts, [2]string{origin + ":" + strconv.Itoa(h.request.Port), origin})
			}
		}
		claims := p.spellOut(h)
		zones := p.zonesOf(h, claims)
		p.addURLs(h, claims, zones)
		p.addBeginnings(h, zones)
	}
	return p.table, p.notes()
}

// spellOut returns a host's claims in the order of their rules, a rule's opaque
// ones first. A redirect gets further ones for a rest that begins with a dot,
// which Sling treats apart, or with a slash, which makes a target's host safe.
func (p *planner) spellOut(h host) (claims []claim) {
	for _, group := range h.claims {
		for _, c := range group {
			if c.loose = strings.Contains(c.text, anyChar); c.loose {
				c.text = strings.ReplaceAll(c.text, anyChar, ".")
			}
			claims = append(claims, c)
			further := func(text string, how ending) {
				claims = append(claims, claim{rule: c.rule, shape: shape{c.text + text, how}, further: true})
			}
			switch {
			case c.ending == closed || c.ending == opaque:
			case c.Source.Kind == resolver.FromVanity:
				further("html", closed)
			case c.Status == 0 || strings.HasSuffix(c.text, "."):
			case strings.HasSuffix(c.text, "/"):
				further(".", open)
			default:
				further(".", open)
				further("/", open)
			}
		}
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(b.ending, a.ending)) })
	return claims
}

var escape = regexp.MustCompile(`%..`)

// addURLs asks about the very path of each claim.
func (p *planner) addURLs(h host, claims []claim, zones zones) {
	answers := map[string]answer{}
	for _, c := range claims {
		key := h.origin() + encodePath(c.text)
		a := p.askURL(h, c, key)
		if a == zones.answerFor(c.text).whole() && (a.passes() || c.ending != closed) {
			continue
		}
		answers[key] = a
		if !a.passes() { // Some clients write their escapes in lower case.
			answers[escape.ReplaceAllStringFunc(key, strings.ToLower)] = a
		}
	}
	for _, key := range slices.Sorted(maps.Keys(answers)) {
		p.urls = append(p.urls, row{key, answers[key]})
	}
}

// askURL returns the answer for the very path of a claim, and accounts for it.
func (p *planner) askURL(h host, c claim, key string) answer {
	if c.ending != closed && c.Source.Kind == resolver.FromVanity && strings.HasSuffix(c.text, ".") {
		return answer{} // Nobody asks for "/jobs.".
	}
	a, result, err := p.ask(h, c.text)
	if err == nil && !a.passes() {
		err = checkRow(key, a)
	}
	if err != nil {
		if c.ending == closed {
			p.leaveOut(c.Source, err.Error())
		}
		return answer{}
	}
	if !a.passes() {
		p.keep(result.Source)
	}
	if result.Source != c.Source && c.ending == closed {
		p.lose(c.Source, takenBy(result.Source))
	}
	return a
}

var climbs = regexp.MustCompile(`(?:/|%5C)\.\.(?:$|[/;]|%5C)`).MatchString

func checkRow(key string, a answer) error {
	switch {
	case len(key)+len(restMark)+len(a.String()) > maxRow:
		return errors.New(tooLong)
	case climbs(key):
		return errors.New(`its path has a ".." segment`)
	}
	return nil
}

// addBeginnings adds the zones that say something new.
func (p *planner) addBeginnings(h host, zones zones) {
	for _, text := range slices.Sorted(maps.Keys(zones)) {
		z := zones[text]
		if !z.passes() {
			p.keep(z.Source)
		}
		if z.answer != zones.answerFor(text) {
			p.beginnings = append(p.beginnings, row{h.origin() + encodePath(text), z.answer})
		}
	}
}
