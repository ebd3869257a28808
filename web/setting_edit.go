package web

import (
	"fmt"
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/envform"
)

func (s *Server) settingRoutes() []route {
	return []route{
		{"GET /settings", viewers, s.showSettings},
		{"GET /settings/new", admins, showNewSettings},
		{"POST /settings", admins, s.redrawSettings},
		{"GET /settings/review", viewers, func(v *visit) error { return v.redirect(v.frame.Href("/settings"), "") }},
		{"POST /settings/review", admins, s.reviewSettings},
		{"GET /settings/delete", admins, s.deleteEnvironment},
		{"POST /settings/delete", admins, s.deleteEnvironment},
	}
}

func (v *visit) openSettings(environment string) envform.Form {
	return envform.Open(environment, envform.Stored(v.resolver.Tree(), environment))
}

func (s *Server) showSettings(v *visit) error {
	page := v.settingsPage(v.openSettings(v.frame.Env), nil)
	page.Named = v.r.Form.Get("rule")
	v.frame.History = s.recentHistory(v, envform.Path(v.frame.Env))
	return v.render(page)
}

func showNewSettings(v *visit) error {
	form := v.openSettings("")
	if v.field("copy") != "" {
		form = v.openSettings(v.frame.Env)
	}
	form.New = true
	return v.render(v.settingsPage(form, nil))
}

// postedSettings reads the form, and moves the visit to its environment. The
// address names none, so that the typing outlives the environment's deletion.
func (s *Server) postedSettings(v *visit) (envform.Form, error) {
	form := envform.Parse(v.r.Form)
	if max(len(form.Rules.List), len(form.Virtual.List)) > envform.MaxRows {
		return form, store.Errorf(store.TooLarge, "The form takes up to %d rules and as many virtual URLs. Import a configuration file that has more.", envform.MaxRows)
	}
	if r, err := v.state.Snapshot.Resolver(form.Source); err == nil {
		v.resolver, v.frame.Env = r, r.Name()
		v.frame.Problems = s.problemsOf(v, s.findings.Latest(r.Name()))
	}
	return form, nil
}

// redrawSettings answers the typing, and the buttons that add, move and remove a row.
func (s *Server) redrawSettings(v *visit) error {
	form, err := s.postedSettings(v)
	if err != nil {
		return err
	}
	_, problems := form.Plan(v.state.Snapshot)
	if form.Text[envform.Name] == "" {
		delete(problems, envform.Name) // It may yet be typed.
	}
	page := v.settingsPage(form, problems)
	if v.live() {
		return v.render(views.SettingsCheck(page))
	}
	return v.render(page)
}

func (s *Server) reviewSettings(v *visit) error {
	form, err := s.postedSettings(v)
	if err != nil {
		return err
	}
	before := envform.Stored(v.resolver.Tree(), form.Source)
	if gone := form.Source != v.frame.Env && (form.Source != "" || !form.New); gone || form.Seen != envform.Stamp(before) {
		return s.showSettingsConflict(v, form, gone)
	}
	after, problems := form.Plan(v.state.Snapshot)
	if len(problems) > 0 {
		page := v.settingsPage(form, problems)
		page.Refused = true
		return v.renderStatus(http.StatusUnprocessableEntity, page)
	}
	name, back := form.Environment(), v.frame.Href("/settings")
	p := proposal{Title: "Change the settings of " + name, Back: back, Flash: fmt.Sprintf("The settings of %s are saved.", name)}
	if form.New {
		before = resolver.Props{}
		p.Title, p.Flash = "Add the environment "+name, fmt.Sprintf("The environment %s is added.", name)
	} else if after == before {
		return v.redirect(back, "Nothing was changed.")
	}
	set := store.Set{Path: envform.Path(name), Props: after}
	for _, changed := range before.Changed(after) {
		if !after.Has(changed) {
			set.Remove = append(set.Remove, changed)
		}
	}
	p.Change = policy.Change{Message: p.Title, Base: &v.state.Revision, Ops: []store.Op{set}}
	p.Intro = views.SettingsChange{New: form.New, Changes: settingChanges(before, after), Form: form.Values()}.Intro(v.frame)
	p.Done = views.Frame{Env: name}.Href("/settings")
	return s.review(v, p)
}

// showSettingsConflict shows both versions above a form that is ready to be saved
// again: as a new environment, if the one that it showed is gone.
func (s *Server) showSettingsConflict(v *visit, form envform.Form, gone bool) error {
	conflict := &views.Conflict{Message: s.lastChangeOf(envform.Path(form.Source))}
	if gone {
		form.Text[envform.Name], form.New, form.Source = form.Environment(), true, ""
	}
	stored := envform.Stored(v.resolver.Tree(), form.Source)
	form.Seen = envform.Stamp(stored)
	typed, problems := form.Plan(v.state.Snapshot)
	if !gone {
		conflict.Theirs, conflict.Yours = resolver.SettingDefaults().Merge(stored), resolver.SettingDefaults().Merge(typed)
	}
	page := v.settingsPage(form, problems)
	page.Conflict = conflict
	return v.renderStatus(http.StatusConflict, page)
}

// deleteEnvironment takes the environment's checks with it, since they could only fail.
func (s *Server) deleteEnvironment(v *visit) error {
	name := v.frame.Env
	if name == resolver.DefaultEnvironment {
		return store.Errorf(store.Invalid, "The default environment cannot be deleted. Edit its settings instead.")
	}
	ops := []store.Op{store.Delete{Path: envform.Path(name)}}
	for path, saved := range check.Saved(v.resolver.Tree()) {
		if r, err := v.state.Snapshot.Resolver(saved.Environment); err == nil && r == v.resolver {
			ops = append(ops, store.Delete{Path: path})
		}
	}
	title := "Delete the environment " + name
	return s.review(v, proposal{
		Title: title, Change: policy.Change{Message: title, Ops: ops},
		Intro: views.EnvironmentDeletion(name, v.resolver.Settings().MapLocation, len(ops)-1),
		Back:  v.frame.Href("/settings"), Done: "/settings", Flash: fmt.Sprintf("The environment %s is deleted.", name),
		Deletes: true,
	})
}
