package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

func (s *Server) addCheck(v *visit) error {
	form := views.CheckForm{
		Address: views.Field{Value: v.field("address")}, Expect: views.Field{Value: v.field("expect")}, Status: views.Field{Value: v.field("status")},
		Headers: views.Field{Value: v.field("headers")},
	}
	c := newTrial(v.resolver).readCheck(&form)
	if c == nil {
		return renderChecks(v, http.StatusUnprocessableEntity, views.ChecksPage{Form: form})
	}
	return s.saveChecks(v, []check.Check{*c}, "")
}

// readCheck returns the check in a form, or nil once it has marked the field at fault.
func (t trial) readCheck(form *views.CheckForm) *check.Check {
	refuse := func(field *views.Field, problem string) *check.Check {
		field.Error = sentence(problem)
		return nil
	}
	if form.Address.Value == "" {
		return refuse(&form.Address, "give a URL, or a page's path")
	}
	address, err := pasted.Read(form.Address.Value, t.hosts)
	if err != nil {
		return refuse(&form.Address, err.Error())
	}
	if t.header, err = resolver.ParseHeader(form.Headers.Value); err != nil {
		return refuse(&form.Headers, err.Error())
	}
	c := t.question(address)
	if _, found := t.pageAt(c.Page); c.Page != "" && !found {
		return refuse(&form.Address, "no page has this path. If it is a URL, put its host in front")
	}
	if c.Expect = form.Expect.Value; c.Expect == "" {
		present, err := expectation(t.resolver, c)
		if err != nil {
			return refuse(&form.Expect, err.Error()+", so say what to expect")
		}
		c = *present
	}
	if form.Status.Value != "" {
		if c.Page != "" {
			return refuse(&form.Status, "a link has no status: leave this empty")
		}
		if c.Status, err = strconv.Atoi(form.Status.Value); err != nil {
			return refuse(&form.Status, "a status is a number, such as 301")
		}
	}
	if err := c.Validate(); err != nil {
		return refuse(&form.Status, err.Error())
	}
	return &c
}

// saveShownChecks saves the results that a page showed, even if the site has changed since.
func (s *Server) saveShownChecks(v *visit) error {
	var checks []check.Check
	if json.Unmarshal([]byte(v.field("checks")), &checks) != nil || len(checks) == 0 {
		return store.Errorf(store.Invalid, "The form holds no checks. Reload the page and try again.")
	}
	return s.saveChecks(v, checks, "")
}

// saveChecks saves checks in one revision, and adds remark to the flash. Of
// several about one question, the last counts.
func (s *Server) saveChecks(v *visit, checks []check.Check, remark string) error {
	var ops []store.Op
	saved := map[string]check.Check{}
	for _, c := range checks {
		if err := c.Validate(); err != nil {
			return store.Errorf(store.Invalid, "%v", err)
		}
		site := v.resolver
		if c.Environment != "" {
			var err error
			if site, err = v.state.Snapshot.Resolver(c.Environment); err != nil {
				return store.Errorf(store.Invalid, "%v", err)
			}
		}
		c.Environment = site.Name()
		ops, saved[c.Path()] = append(ops, store.Set{Path: c.Path(), Props: c.Props()}), c
	}
	what := fmt.Sprintf("%d checks", len(saved))
	if len(saved) == 1 {
		what = naming(checks[len(checks)-1])
	}
	return s.changeChecks(v, policy.Change{Message: "Save " + what, Ops: ops}, "Saved "+what+"."+remark)
}

func (s *Server) deleteCheck(v *visit) error {
	path := v.field("node")
	for node, c := range check.Saved(v.state.Snapshot.Tree()) {
		if node == path {
			change := policy.Change{Message: "Delete " + naming(c), Ops: []store.Op{store.Delete{Path: path}}}
			return s.changeChecks(v, change, "Deleted "+naming(c)+".")
		}
	}
	return store.Errorf(store.NotFound, "There is no such check. It may have been deleted already.")
}

// changeChecks needs no review, since checks change no URL.
func (s *Server) changeChecks(v *visit, change policy.Change, flash string) (err error) {
	if change.Base, err = v.base(); err != nil {
		return err
	}
	if _, err := s.apply(v, change); err != nil {
		return err
	}
	back := v.field("back")
	if !isLocal(back) {
		back = v.frame.Href("/checks")
	}
	return v.redirect(back, flash)
}

// naming is short enough for a flash, which travels in a cookie.
func naming(c check.Check) string { return fmt.Sprintf("the check that %.300s", c) }

// offerCheck returns what a try offers to save: nothing, if no check can expect its result.
func offerCheck(site *resolver.Resolver, question check.Check, back string) views.CheckOffer {
	c, err := expectation(site, question)
	if err != nil {
		return views.CheckOffer{}
	}
	return views.CheckOffer{Check: c, Back: back, Saved: check.Read(site.Tree().Node(c.Path()).Props()) == *c}
}
