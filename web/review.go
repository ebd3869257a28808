package web

import (
	"cmp"
	"net/http"

	"github.com/a-h/templ"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// A proposal is a change that the user sees the effects of before it is saved.
type proposal struct {
	Title      string
	Change     policy.Change   // its Message is the suggested reason
	Intro      templ.Component // optional; stands in a card above the review's form
	Back, Done string          // where Cancel and Save lead
	Flash      string          // shown once it is saved
	Example    string          // optional; the URL to try until one is typed
	Deletes    bool            // the button says Delete, and not Save
}

// review shows a proposal on GET, and saves it on POST. It keeps no state: its
// form posts to the same address, whose handler works the proposal out afresh.
func (s *Server) review(v *visit, p proposal) error {
	if v.wantsWholeImpact() {
		return s.showWholeImpact(v, s.rehearser(v, p.Change))
	}
	page := views.Review{Title: p.Title, Intro: p.Intro, Back: p.Back, Base: v.state.Revision, Why: cmp.Or(v.field("why"), p.Change.Message)}
	page.Deletes = p.Deletes
	shown, err := v.base()
	if err != nil {
		return err
	}
	if v.r.Method != http.MethodPost || v.live() || v.r.Form.Has("preview") || len(p.Change.Ops) == 0 {
		page.Base = *cmp.Or(shown, &page.Base)
		return s.showReview(v, page, p, nil)
	}
	change := p.Change
	change.Message = page.Why
	if shown != nil && (change.Base == nil || *shown < *change.Base) {
		change.Base = shown
	}
	if _, err := s.save(v, change); err != nil {
		return s.showReview(v, page, p, err)
	}
	return v.redirect(p.Done, p.Flash)
}

// showReview draws the review, with the reason why a save has just failed, if one has.
func (s *Server) showReview(v *visit, page views.Review, p proposal, failure error) error {
	r, err := s.dryRun(v, p.Change, failure == nil) // A confirmation needs every finding.
	switch {
	case err == nil && v.live():
		return v.showTrial(r)
	case err == nil:
		page.Impact = s.foresee(v, r, v.r.URL.RequestURI(), p.Example)
	}
	if failure = cmp.Or(err, failure); failure == nil {
		return v.render(page)
	}
	refusal, ok := refused(failure)
	if !ok {
		return failure
	}
	page.Refusal, page.Impossible = refusalText(refusal), err != nil
	return v.renderStatus(statusOf(failure), page)
}

// save makes a change as the visit's user. It forces the change only if an admin
// has confirmed the very checks and errors that stand in its way.
func (s *Server) save(v *visit, change policy.Change) (policy.Outcome, error) {
	outcome, err := s.apply(v, change)
	switch {
	case !outcome.NeedsForce || store.KindOf(err) != store.Conflict:
		return outcome, err
	case v.confirmation(outcome).Given:
		change.Force = true
		return s.apply(v, change)
	}
	return outcome, v.unconfirmed()
}
