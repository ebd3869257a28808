package ruleform

import (
	"context"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// checkFindings refuses a target that is dead or is redirected again, and sends
// the redirects that now pass through this one straight to its end.
func (d *draft) checkFindings(in intent, start *resolver.Snapshot) Problems {
	changes, _ := lint.Compare(context.Background(), start, d.snapshot) // If it fails, so does the save.
	for _, f := range changes.Appeared {
		switch ours := f.Path == d.Path; {
		case ours && f.Code == lint.DeadTarget:
			return d.refuseDead(in, f)
		case ours && f.Code == lint.RedirectChain:
			return refuse(FieldTarget, f.Other, "This target is redirected again. Enter where that ends: %s", d.endOf(f))
		case f.Code == lint.RedirectChain && f.Fix != nil:
			for _, edit := range f.Fix.Edits {
				d.do(store.Set{Path: edit.Path, Props: resolver.NewProps(edit.Set), Remove: edit.Remove})
			}
			d.note("The redirect for %s goes straight to %s, to save visitors a step.", Summarize(d.After, f.Path).Requests, d.endOf(f))
		}
	}
	return nil
}

// endOf returns the last URL of a finding's chain of redirects.
func (d *draft) endOf(f lint.Finding) string {
	req, _ := resolver.ParseRequest(f.Example) // A finding's example is a URL.
	last := d.After.Follow(req).Last()
	if last.Location != "" {
		return last.Location
	}
	return last.Request.URL()
}

// refuseDead offers the page whose name is most like the missing one, or else the one above.
func (d *draft) refuseDead(in intent, f lint.Finding) Problems {
	parent, name := resolver.Split(f.Detail)
	nearest, longest := parent, 0
	for sibling := range d.node(parent).Children() {
		shared := 0
		for shared < len(name) && strings.HasPrefix(sibling.Name(), name[:shared+1]) {
			shared++
		}
		if shared > longest && sibling.Name() != resolver.ContentNode {
			nearest, longest = resolver.Join(parent, sibling.Name()), shared
		}
	}
	field := FieldTree
	if !in.serves() {
		field, nearest = FieldTarget, d.workingLink(nearest, in.origin)
	}
	return refuse(field, "", "There is no page at %s. Create it first, or enter one that exists, such as %s", f.Detail, nearest)
}

// workingLink returns a link that opens a page from a host, or else the page's path.
func (d *draft) workingLink(page string, from origin) string {
	for _, path := range []string{resolver.PagePath(page), slashed(page)} {
		link, err := d.After.Link(path, from.at("/"))
		url := link
		if !schemeText.MatchString(link) {
			url = from.String() + link
		}
		if req, bad := resolver.ParseRequest(url); err == nil && bad == nil && d.After.Follow(req).Last().Result.Path == page {
			return link
		}
	}
	return page
}
