package findings

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
)

// A Report is all the findings of one environment at one revision. It is
// immutable, and keeps no snapshot alive.
type Report struct {
	Revision uint64
	Findings []lint.Finding // the errors first
	Errors   int

	byNode, byExample map[string][]int // indexes into Findings
}

func newReport(revision uint64, found []lint.Finding) *Report {
	r := &Report{Revision: revision, Findings: found, byNode: map[string][]int{}, byExample: map[string][]int{}}
	for i, f := range found {
		if f.Severity == lint.Error {
			r.Errors++
		}
		r.byNode[f.Path] = append(r.byNode[f.Path], i)
		if f.Other != f.Path && involvesOther(f.Code) {
			r.byNode[f.Other] = append(r.byNode[f.Other], i)
		}
		if req, err := resolver.ParseRequest(f.Example); err == nil && f.Example != "" {
			r.byExample[addressKey(req)] = append(r.byExample[addressKey(req)], i)
		}
	}
	return r
}

// involvesOther reports whether a finding is the other node's business too. A
// host that hides a hundred vanity paths has nothing wrong with it.
func involvesOther(code lint.Code) bool {
	return code != lint.VanityHidden && code != lint.RedirectChain
}

// addressKey is the same for the usual spellings of one address.
func addressKey(req resolver.Request) string {
	return req.Origin() + strings.TrimSuffix(strings.TrimSuffix(req.Path, ".html"), "/")
}

// At returns how many findings concern a rule or a page, and the first few.
func (r *Report) At(path string, limit int) (first []lint.Finding, total int) {
	indexes := r.byNode[path]
	return r.pick(indexes[:min(limit, len(indexes))]), len(indexes)
}

// Explaining returns the findings that say why a journey goes as it does.
func (r *Report) Explaining(journey resolver.Journey) []lint.Finding {
	var indexes []int
	for at, hop := range journey.Hops {
		indexes = append(indexes, r.byExample[addressKey(hop.Request)]...)
		if hop.Result.Source.Path == "" {
			continue
		}
		for _, i := range r.byNode[hop.Result.Source.Path] {
			if showsIn(r.Findings[i], journey, at) {
				indexes = append(indexes, i)
			}
		}
	}
	slices.Sort(indexes)
	return r.pick(slices.Compact(indexes))
}

// showsIn reports whether a journey suffers from a finding about the rule that took one of its hops.
func showsIn(f lint.Finding, journey resolver.Journey, hop int) bool {
	rest := journey.Hops[hop+1:]
	return f.Code == lint.RedirectLoop && journey.Loop ||
		f.Code == lint.DeadTarget && journey.Last().Result.Kind == resolver.Missing ||
		f.Code == lint.RedirectChain && len(rest) > 0 && rest[0].Result.Source.Path == f.Other
}

func (r *Report) pick(indexes []int) []lint.Finding {
	picked := make([]lint.Finding, len(indexes))
	for at, i := range indexes {
		picked[at] = r.Findings[i]
	}
	return picked
}

// A Filter picks findings. An empty field lets all pass.
type Filter struct {
	Severity lint.Severity
	Code     lint.Code
	Text     string // in any case, within the code, a node, the message or the example
}

// Select returns the findings that pass a filter. The caller must not change them.
func (r *Report) Select(filter Filter) []lint.Finding {
	if filter == (Filter{}) {
		return r.Findings
	}
	text := strings.ToLower(filter.Text)
	hasText := func(field string) bool { return strings.Contains(strings.ToLower(field), text) }
	var selected []lint.Finding
	for _, f := range r.Findings {
		if (filter.Severity == "" || f.Severity == filter.Severity) && (filter.Code == "" || f.Code == filter.Code) &&
			slices.ContainsFunc([]string{string(f.Code), f.Path, f.Other, f.Message, f.Example}, hasText) {
			selected = append(selected, f)
		}
	}
	return selected
}
