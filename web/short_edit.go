package web

import (
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/shorturls"
)

// editShortURLs offers what can be done with a selection, and then reviews and
// saves it. The address names the selection and the edit throughout.
func (s *Server) editShortURLs(v *visit) error {
	list, err := s.shortURLs.Await(v.r.Context(), v.frame.Env)
	if err != nil {
		return err
	}
	rights := s.policy.Rights(v.user.Name)
	page := views.ShortEditPage{Filter: v.shortFilter(), IDs: v.r.Form["id"], All: v.field("all")}
	entries, err := chosenShortURLs(list, page, rights)
	if err != nil {
		return err
	}
	back := page.Filter.Href(v.frame)
	if len(entries) == 0 {
		return v.redirect(back, "Nothing was ticked. Tick the short URLs that you want to change.")
	}
	for _, e := range entries {
		page.Count(string(e.Kind), e.URL)
	}
	edit := shorturls.Edit{
		Action: shorturls.Action(v.field("do")), Status: v.field("status"), TargetHost: v.field("targetHost"),
		Find: v.field("find"), With: v.field("with"), Site: v.field("site"),
	}
	if edit.Action == "" {
		return v.render(page)
	}
	plan, fault := edit.Plan(list, entries, rights)
	switch {
	case fault != nil && (fault.Field == "ids" || fault.Field == "action"):
		return store.Errorf(store.Invalid, "%s", fault.Message)
	case fault != nil:
		page.Typed, page.FaultyField, page.Fault = v.r.Form, fault.Field, sentence(fault.Message)
		return v.renderStatus(http.StatusUnprocessableEntity, page)
	}
	return s.review(v, proposal{
		Title: plan.Summary, Intro: shortIntro(plan).Intro(),
		Change: policy.Change{Message: plan.Summary, Base: &list.Revision, Ops: plan.Ops},
		Back:   back, Done: back, Flash: "Saved: " + plan.Summary + ".",
		Deletes: edit.Action == shorturls.Delete,
	})
}

// chosenShortURLs refuses "all that match" once those are not the ones that the user saw.
func chosenShortURLs(list *shorturls.List, page views.ShortEditPage, rights policy.Rights) ([]*shorturls.Entry, error) {
	if page.All == "" {
		return list.Pick(page.IDs)
	}
	entries, err := list.Select(shortQuery(page.Filter), rights)
	if entries = onlyEditable(entries, rights); err == nil && shorturls.Fingerprint(entries) != page.All {
		err = store.Errorf(store.Conflict, "Other short URLs match now than when you chose them, so nothing was changed. Open the list and choose again.")
	}
	return entries, err
}

func shortIntro(plan shorturls.Plan) views.ShortPlan {
	intro := views.ShortPlan{Notes: plan.Notes}
	for _, step := range plan.Steps {
		if shown := (views.ShortStep{URL: step.URL, Outcome: step.Outcome}); step.Skipped {
			intro.Skipped = append(intro.Skipped, shown)
		} else {
			intro.Steps = append(intro.Steps, shown)
		}
	}
	return intro
}
