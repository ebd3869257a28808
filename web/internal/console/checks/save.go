package checks

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
)

// SaveShown saves the results that a page showed as checks, even if the answers
// have changed since.
func (h *Handlers) SaveShown(r *console.Request) error {
	var shown []check.Check
	err := json.Unmarshal([]byte(r.Field("checks")), &shown)
	if err != nil || len(shown) == 0 {
		return store.Errorf(store.Invalid, "the form holds no checks: reload the page and try again")
	}
	return h.save(r, shown, "")
}

// save saves checks in one revision, and adds remark to the flash. Of several
// that ask the same question, the last counts.
func (h *Handlers) save(r *console.Request, list []check.Check, remark string) error {
	var ops []store.Op
	paths := map[string]bool{}
	for _, c := range list {
		if err := c.Validate(); err != nil {
			return store.Errorf(store.Invalid, "%v", err)
		}
		env, err := r.State.Snapshot.Resolver(cmp.Or(c.Environment, r.Frame.Env))
		if err != nil {
			return store.Errorf(store.Invalid, "%v", err)
		}
		c.Environment = env.Name()
		ops = append(ops, store.Set{Path: c.Path(), Props: c.Props()})
		paths[c.Path()] = true
	}
	what := fmt.Sprintf("%d checks", len(paths))
	if len(paths) == 1 {
		what = describe(list[len(list)-1])
	}
	return h.apply(r, policy.Change{Message: "Save " + what, Ops: ops}, "Saved "+what+"."+remark)
}

// Delete deletes one check.
func (h *Handlers) Delete(r *console.Request) error {
	asked := r.Field("node")
	for path, saved := range check.Saved(r.State.Snapshot.Tree()) {
		if path == asked {
			change := policy.Change{Message: "Delete " + describe(saved), Ops: []store.Op{store.Delete{Path: path}}}
			return h.apply(r, change, "Deleted "+describe(saved)+".")
		}
	}
	return store.Errorf(store.NotFound, "there is no such check: it may have been deleted already")
}

// apply saves a change with no preview, since checks alter no URL.
func (h *Handlers) apply(r *console.Request, change policy.Change, flash string) error {
	base, err := r.Base()
	if err != nil {
		return err
	}
	change.Base = base
	saved, err := h.Preview.Save(r, change)
	if err != nil {
		return err
	}
	back := r.Field("back")
	if !console.IsLocalHref(back) {
		back = r.Frame.Href("/checks")
	}
	return preview.RedirectSaved(r, saved, back, flash)
}

// describe names a check briefly enough for a flash, which travels in a cookie.
func describe(c check.Check) string { return fmt.Sprintf("the check that %.300s", c) }
