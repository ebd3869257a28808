package web

import (
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pageform"
)

// maxCheckedRows bounds the verdicts per list, for saved rows and for typed
// ones apart: each is a dry run. Saving checks every row.
const maxCheckedRows = 25

// check lays the form out, with a verdict on each row.
func (e *pageEdit) check() views.PageForm {
	change, faults := e.change()
	return views.PageForm{
		Path:          e.path,
		Base:          e.since,
		Editable:      e.editable,
		Hosts:         e.hosts,
		Aliases:       e.checkRows(pageform.Alias, faults),
		Vanities:      e.checkRows(pageform.Vanity, faults),
		Redirect:      e.form.Redirect,
		Status:        views.Field{Value: e.form.Status, Error: faultText(faults[pageform.FieldStatus])},
		Order:         views.Field{Value: e.form.Order, Error: faultText(faults[pageform.FieldOrder])},
		DefaultStatus: e.resolver.Settings().VanityStatus,
		MixedOptions:  e.page.MixedOptions(),
		Why:           change.Message,
		Unsaved:       len(change.Ops) > 0 || len(faults) > 0,
		Focus:         e.focus,
		Impact:        e.foresee(change.Ops, faults),
	}
}

func (e *pageEdit) foresee(ops []store.Op, faults pageform.Faults) views.Impact {
	action := e.frame.Href("/pages/check", "path", e.path)
	if len(faults) > 0 {
		return e.unforeseen(action, "What would change appears here once what is marked above is corrected.")
	}
	r, err := e.server.rehearse(e.visit, policy.Change{Ops: ops})
	if err != nil {
		return e.unforeseen(action, "This cannot be saved as it is. "+e.server.explain(e.visit, err))
	}
	link, _ := e.resolver.Link(e.path+".html", resolver.Request{}) // Without one, nothing is tried until a URL is typed.
	return e.server.foresee(e.visit, r, action, link)
}

func (e *pageEdit) checkRows(kind pageform.Kind, faults pageform.Faults) views.PageRows {
	var list views.PageRows
	checked := map[bool]int{}
	for i, row := range e.form.Rows(kind) {
		shown := views.PageRow{Field: kind.Field(i), Text: row.Text, Host: row.Host, Token: row.Was.Token(), KeepOld: row.KeepOld}
		if kind == pageform.Alias && row.Was != nil && resolver.CheckAlias(row.Was.Value) == nil {
			shown.Old = row.Was.Value
		}
		saved := e.page.Untouched(kind, row)
		value, _ := e.page.Value(kind, row) // Its error is among the faults.
		switch fault := faults[shown.Field]; {
		case fault != nil:
			shown.Verdict = views.PageVerdict{Tone: views.Bad, Label: "Not valid", Message: faultText(fault)}
		case value != "" && checked[saved] < maxCheckedRows:
			checked[saved]++
			shown.Verdict = e.verdict(kind, value, saved)
		}
		shown.Verdict.Typed = !saved
		list.Rows = append(list.Rows, shown)
	}
	return list
}

func (e *pageEdit) verdict(kind pageform.Kind, value string, saved bool) views.PageVerdict {
	ask := e.server.policy.CheckAlias
	if kind == pageform.Vanity {
		ask = e.server.policy.CheckVanity
	}
	verdict := ask(e.r.Context(), e.user.Name, e.resolver.Name(), e.path, value)
	shown := views.PageVerdict{Message: verdict.Message, URLs: verdict.URLs, Other: verdict.Other}
	if other := verdict.Other; other.Path != "" && other.Kind != resolver.FromRule && other.Kind != resolver.FromSetting {
		shown.OtherLabel = pageLabel(e.resolver.Tree().Node(other.Path))
	}
	switch state := verdict.State; {
	case state == policy.Invalid:
		shown.Tone, shown.Label = views.Bad, "Not valid"
	case state == policy.Taken:
		shown.Tone, shown.Label = views.Bad, "Taken"
	case state == policy.Hidden:
		shown.Tone, shown.Label = views.Warn, "Hidden"
	case verdict.Other.Path != "":
		shown.Tone, shown.Label = views.Warn, "In use"
	case saved:
		shown.Tone, shown.Label, shown.Message = views.Good, "Works", ""
	default:
		shown.Tone, shown.Label, shown.Message = views.Good, "Free", ""
	}
	if e.editable && kind == pageform.Vanity {
		shown.BindTo = e.bindChoices(value, verdict)
	}
	return shown
}

// bindChoices returns the hosts on which binding mends a vanity path: those
// where it is hidden, or the one that its URL names without the port.
func (e *pageEdit) bindChoices(value string, verdict policy.Verdict) []string {
	vanity, ok := resolver.ParseVanity(value)
	return slices.DeleteFunc(slices.Clone(e.hosts), func(origin string) bool {
		if ok && vanity.Bound() {
			return value != origin+vanity.Key
		}
		return !slices.Contains(verdict.HiddenOn, origin)
	})
}
