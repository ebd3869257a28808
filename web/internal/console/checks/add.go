package checks

import (
	"net/http"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/urltester"
)

// Add saves the check that was typed into the form.
func (h *Handlers) Add(r *console.Request) error {
	form := views.CheckForm{
		Address: r.Input("address"),
		Expect:  r.Input("expect"),
		Status:  r.Input("status"),
		Headers: r.Input("headers"),
	}
	typed, ok := readForm(urltester.New(r.Resolver), &form)
	if !ok {
		return renderList(r, http.StatusUnprocessableEntity, views.ChecksPage{Form: form})
	}
	return h.save(r, []check.Check{typed}, "")
}

// readForm returns the check in a form. If ok is false, it has put an error
// beside the field that is wrong. An empty expectation means the present answer.
func readForm(tester urltester.Tester, form *views.CheckForm) (typed check.Check, ok bool) {
	refuse := func(field *views.Field, message string) (check.Check, bool) {
		field.Error = message
		return check.Check{}, false
	}

	if form.Address.Value == "" {
		return refuse(&form.Address, "give a URL, or a page's path")
	}
	address, err := tester.Read(form.Address.Value)
	if err != nil {
		return refuse(&form.Address, err.Error())
	}
	tester.Header, err = resolver.ParseHeader(form.Headers.Value)
	if err != nil {
		return refuse(&form.Headers, err.Error())
	}
	typed = tester.Question(address)
	aboutLink := typed.Page != ""
	if aboutLink {
		if _, found := tester.PageAt(typed.Page); !found {
			return refuse(&form.Address, urltester.ErrNoPage.Error())
		}
	}

	typed.Expect = form.Expect.Value
	if typed.Expect == "" {
		current, err := urltester.ExpectCurrent(tester.Env, typed)
		if err != nil {
			return refuse(&form.Expect, err.Error()+", so say what to expect")
		}
		typed = *current
	}

	if form.Status.Value != "" {
		if aboutLink {
			return refuse(&form.Status, "a link has no status: leave this empty")
		}
		typed.Status, err = strconv.Atoi(form.Status.Value)
		if err != nil {
			return refuse(&form.Status, "a status is a number, such as 301")
		}
	}
	if err := typed.Validate(); err != nil {
		return refuse(&form.Status, err.Error())
	}
	return typed, true
}
