package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pageform"
)

// A pageEdit is the form for one page's addresses, as it stands in one visit.
type pageEdit struct {
	*visit
	server   *Server
	path     string
	editable bool
	hosts    []string // the origins that serve the page
	page     pageform.Page
	form     pageform.Form
	since    uint64 // the revision that the form was first drawn from
	focus    string // the field that the cursor goes to
}

// editPage starts from what is stored.
func (s *Server) editPage(v *visit, path string) *pageEdit {
	e := &pageEdit{visit: v, server: s, path: path, since: v.state.Revision}
	e.editable = s.policy.Rights(v.user.Name).MayEditPage(path)
	e.hosts = v.originsServing(path)
	e.page = pageform.Read(v.resolver.Tree(), path, e.hosts)
	e.form = e.page.Form()
	e.fillEmptyLists()
	return e
}

// postedPage starts from what was typed. The page may have gone in the meantime.
func (s *Server) postedPage(v *visit) (*pageEdit, error) {
	if _, _, err := v.existingPage(); err != nil && store.KindOf(err) != store.NotFound {
		return nil, err
	}
	base, err := v.base()
	if err != nil {
		return nil, err
	}
	path := v.pagePath()
	e := s.editPage(v, path)
	if !e.editable {
		return nil, store.Errorf(store.Forbidden, "The page %s is not among your pages. Ask an admin to grant it to you.", path)
	}
	e.form, e.since = pageform.Parse(v.r.PostForm), *cmp.Or(base, &e.since)
	v.standAt("/pages", path)
	return e, nil
}

// originsServing lists the hosts that a page's vanity path can be bound to,
// with that of the page's own link first.
func (v *visit) originsServing(path string) []string {
	link, _ := v.resolver.Link(path+".html", resolver.Request{}) // Without one, the order stays.
	var origins []string
	for _, host := range policy.ServingHosts(v.resolver, path) {
		switch {
		case strings.HasPrefix(link, host.Origin+"/"):
			origins = slices.Insert(origins, 0, host.Origin)
		case !host.Pattern:
			origins = append(origins, host.Origin)
		}
	}
	return origins
}

func (e *pageEdit) fillEmptyLists() {
	for _, kind := range pageform.Kinds() {
		if e.editable && len(e.form.Rows(kind)) == 0 {
			e.form.Add(kind, e.page.Blank(kind))
		}
	}
}

// change is what saving the form would do, for a save and a preview alike.
func (e *pageEdit) change() (policy.Change, pageform.Faults) {
	ops, faults := e.page.Ops(e.form)
	return policy.Change{Message: e.field("why"), Base: &e.since, Ops: ops}, faults
}

// checkPage says what the typing would do: to the script, in a fragment.
func (s *Server) checkPage(v *visit) error {
	e, err := s.postedPage(v)
	if err != nil {
		return err
	}
	if v.live() {
		return v.render(views.PageChecks{Form: e.check()})
	}
	if change, faults := e.change(); v.wantsWholeImpact() && len(faults) == 0 {
		return s.showWholeImpact(v, s.rehearser(v, policy.Change{Ops: change.Ops}))
	}
	return v.render(e.view(e.check()))
}

// savePage handles each of the form's buttons. Only Save writes.
func (s *Server) savePage(v *visit) error {
	e, err := s.postedPage(v)
	if err != nil {
		return err
	}
	if v.resolver.Tree().Node(e.path) == nil {
		return e.refuse(store.Errorf(store.NotFound, "This page has been moved or deleted. Search for it, and copy your typing over."))
	}
	if trying := v.r.Form.Has("enter") && v.field("try") != ""; e.pressRowButton() || trying {
		return v.render(e.view(e.check()))
	}
	change, faults := e.change()
	if len(faults) > 0 {
		return e.refuse(store.Errorf(store.Invalid, "Correct what is marked below, then save again."))
	}
	flash := "Nothing was changed, so there was nothing to save."
	if len(change.Ops) > 0 {
		if outcome, err := s.save(v, change); err != nil && outcome.NeedsForce {
			return e.askToConfirm(err)
		} else if err != nil {
			return e.refuse(err)
		}
		flash = "Saved."
	}
	return v.redirect(v.frame.Href("/pages", "path", e.path), flash)
}

// pressRowButton adds, removes or binds a row, and reports whether it was asked to.
func (e *pageEdit) pressRowButton() bool {
	switch add := pageform.Kind(e.field("add")); {
	case slices.Contains(pageform.Kinds(), add):
		e.focus = e.form.Add(add, e.page.Blank(add))
	case e.field("remove") != "":
		e.form.Remove(e.field("remove"))
		e.fillEmptyLists()
		e.focus = "why"
	case e.field("bind") != "":
		field, origin, _ := strings.Cut(e.field("bind"), " ")
		e.form.Bind(field, origin)
		e.focus = field
	default:
		return false
	}
	return true
}

// refuse shows the form again, with the typing kept and the refusal beside what caused it.
func (e *pageEdit) refuse(err error) error {
	refusal, ok := refused(err)
	if !ok {
		return err
	}
	form := e.check()
	switch message := refusalText(refusal); {
	case refusal.Kind == store.Conflict:
		form.Base = e.state.Revision
		form.Conflict = e.conflict(message)
	case refusal.Prop == resolver.PropAlias:
		form.Aliases.Refusal = message
	case refusal.Prop == resolver.PropVanityPath:
		form.Vanities.Refusal = message
	default:
		form.Refusal = message
	}
	form.Refused = refusal.Kind != store.Conflict
	return e.renderStatus(statusOf(err), e.view(form))
}

// askToConfirm shows the form again, with the checks and errors that stopped it.
func (e *pageEdit) askToConfirm(err error) error {
	form := e.check()
	form.Refused, form.Refusal = true, e.server.explain(e.visit, err)
	return e.renderStatus(statusOf(err), e.view(form))
}

// conflict sets what is saved now beside what the form would make of it.
func (e *pageEdit) conflict(message string) *views.Conflict {
	conflict := &views.Conflict{Message: message, Theirs: e.page.Summary()}
	change, _ := e.change()
	if tree, err := store.Apply(e.resolver.Tree(), change.Ops); err == nil {
		conflict.Yours = pageform.Read(tree, e.path, e.hosts).Summary()
	}
	return conflict
}

func (e *pageEdit) view(form views.PageForm) views.PageView {
	node := e.resolver.Tree().Node(e.path)
	return views.PageView{
		Page:   pageItem(e.path, node, e.reservedTrees()),
		Trail:  e.pageTrail(e.path),
		Around: e.listAround(e.path),
		Links:  trial{resolver: e.resolver}.links(e.path, e.path+".html", resolver.Request{}),
		Types:  typesAt(e.resolver, e.path),
		Form:   form,
		Gone:   node == nil,
	}
}
