package shorturls

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/pageform"
)

// pageEdits gathers an edit in one form for each page, as several entries may share it.
type pageEdits struct {
	site   *resolver.Resolver
	edit   Edit
	drafts map[string]*pageDraft
}

type pageDraft struct {
	page     pageform.Page
	form     pageform.Form
	answered int // how many of its vanity paths were chosen for a new status
}

func newPageEdits(site *resolver.Resolver, edit Edit) pageEdits {
	return pageEdits{site, edit, map[string]*pageDraft{}}
}

func (p pageEdits) plan(e *Entry) Step {
	d := p.drafts[e.Target]
	if d == nil {
		page := pageform.Read(p.site.Tree(), e.Target, nil)
		d = &pageDraft{page: page, form: page.Form()}
		p.drafts[e.Target] = d
	}
	switch action := p.edit.Action; {
	case action == Delete:
		for _, i := range slices.Backward(d.rowsOf(e)) {
			d.form.Remove(pageform.Kind(e.Kind).Field(i))
		}
		return Step{Outcome: "is deleted"}
	case action == SetHost || action == ReplaceText:
		return skip("only a redirect rule has a target to change")
	case e.Kind == Alias:
		return skip("an alias has neither a status nor a host of its own")
	case action == Bind:
		return d.bind(e, cmp.Or(p.edit.Site, homeOf(p.site, e.Target).origin()))
	case d.page.MixedOptions():
		return skip("the page’s vanity paths answer in two ways: change them in its properties")
	}
	step := p.edit.statusStep(e)
	if !step.Skipped {
		answerWith(&d.form, p.edit.Status)
		d.answered++
	}
	return step
}

// rowsOf returns the indexes of the rows that were read from an entry.
func (d *pageDraft) rowsOf(e *Entry) (indexes []int) {
	for i, row := range d.form.Rows(pageform.Kind(e.Kind)) {
		if row.Was.Value == e.Value && d.page.Carrier(row) == e.Node {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (d *pageDraft) bind(e *Entry, origin string) Step {
	if origin == "" {
		return skip("no host serves its page")
	}
	form, i := d.form, d.rowsOf(e)[0]
	form.Vanities = slices.Clone(form.Vanities)
	field := pageform.Vanity.Field(i)
	if form.Bind(field, origin); d.page.Untouched(pageform.Vanity, form.Vanities[i]) {
		return skip("it is bound to this host already")
	}
	if _, faults := d.page.Ops(form); len(faults) > 0 {
		return skip(faults[slices.Min(slices.Collect(maps.Keys(faults)))].Error())
	}
	d.form = form
	return Step{Outcome: "is bound to " + origin}
}

// finish adds the operations on all pages to the plan.
func (p pageEdits) finish(plan *Plan) {
	others := 0
	for _, path := range slices.Sorted(maps.Keys(p.drafts)) {
		d := p.drafts[path]
		ops, _ := d.page.Ops(d.form) // Only sound changes were kept.
		if plan.Ops = append(plan.Ops, ops...); d.answered > 0 {
			others += len(d.form.Vanities) - d.answered
		}
	}
	if others > 0 {
		plan.Notes = append(plan.Notes, fmt.Sprintf("All vanity paths of a page answer alike, so this also changes %d that you did not choose.", others))
	}
}
