package web

import (
	"fmt"
	"net/http"
	"net/url"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/shorturls"
)

// shortAddForm is filled from the address, so that other pages can link to it.
func (v *visit) shortAddForm() views.ShortAddForm {
	form := views.ShortAddForm{From: views.Field{Value: v.field("from")}, To: views.Field{Value: v.field("to")}, Status: views.Field{Value: v.field("status")}}
	if v.frame.Admin && !v.r.Form.Has("status") {
		form.Status.Value = "301"
	}
	return form
}

func (s *Server) addShortURL(v *visit) error {
	addition := shorturls.Addition{From: v.field("from"), To: v.field("to"), Status: v.field("status")}
	plan, fault := addition.Plan(v.r.Context(), v.state.Snapshot, v.resolver, s.policy.Rights(v.user.Name))
	if fault != nil {
		return s.showRefusedShortURL(v, fault)
	}
	added := plan.Steps[0]
	return s.review(v, proposal{
		Title: plan.Summary, Intro: shortIntro(plan).Intro(), Example: added.URL,
		Change: policy.Change{Message: fmt.Sprintf("Add %.200s", added.URL), Base: &v.state.Revision, Ops: plan.Ops},
		Back:   v.frame.Href(shortURLsPath, "from", addition.From, "to", addition.To, "status", addition.Status),
		Done:   v.frame.Href(shortURLsPath, "q", added.URL),
		Flash:  fmt.Sprintf("%.200s is saved.", added.URL),
	})
}

func (s *Server) showRefusedShortURL(v *visit, fault *shorturls.Fault) error {
	v.frame.Here = url.URL{Path: shortURLsPath, RawQuery: v.r.URL.RawQuery}
	page, err := s.shortURLsPage(v)
	if err != nil {
		return err
	}
	fields := map[string]*views.Field{"from": &page.Add.From, "to": &page.Add.To, "status": &page.Add.Status}
	fields[fault.Field].Error = sentence(fault.Message)
	for _, path := range fault.Pages {
		page.Add.Pages = append(page.Add.Pages, views.Option{Value: path, Label: pageLabel(v.resolver.Tree().Node(path))})
	}
	return v.renderStatus(http.StatusUnprocessableEntity, page)
}
