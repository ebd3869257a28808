package shorturls

import (
	"fmt"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/pasted"
)

// An Action is what an edit does to each entry.
type Action string

// The actions.
const (
	Delete      Action = "delete"
	SetStatus   Action = "status"
	SetHost     Action = "target-host"
	ReplaceText Action = "target-text"
	Bind        Action = "bind"
)

// MaxEdited is the most entries in one edit.
const MaxEdited = 10_000

// An Edit is one change to many entries, as typed.
type Edit struct {
	Action     Action
	Status     string // for SetStatus
	TargetHost string // for SetHost
	Find, With string // for ReplaceText
	Site       string // for Bind; if empty, each page's own
}

// Plan returns the edit of some of a list's entries. Those that it does not suit,
// or that the user may not change, are skipped.
func (edit Edit) Plan(list *List, entries []*Entry, rights policy.Rights) (Plan, *Fault) {
	if len(entries) > MaxEdited {
		return Plan{}, faultf("ids", "one change takes at most %d short URLs: choose fewer", MaxEdited)
	}
	edit, fault := edit.checked(list.site)
	if fault != nil {
		return Plan{}, fault
	}
	var plan Plan
	pages, done := newPageEdits(list.site, edit), 0
	for _, e := range entries {
		var step Step
		switch {
		case !e.EditableBy(rights):
			step = skip("it is not yours to change")
		case e.Kind == Redirect:
			step = edit.planRule(&plan, list.site.Tree().Node(e.Node), e)
		default:
			step = pages.plan(e)
		}
		step.URL = e.URL
		if plan.Steps = append(plan.Steps, step); !step.Skipped {
			done++
		}
	}
	pages.finish(&plan)
	plan.Summary = edit.summary(done)
	return plan, nil
}

func skip(reason string) Step { return Step{Outcome: reason, Skipped: true} }

// checked returns the edit with its hosts as origins.
func (edit Edit) checked(site *resolver.Resolver) (_ Edit, fault *Fault) {
	switch edit.Action {
	case Delete:
	case SetStatus:
		fault = checkStatus(edit.Status)
	case SetHost:
		edit.TargetHost, fault = readOrigin(site, "targetHost", edit.TargetHost)
	case ReplaceText:
		if edit.Find == "" {
			fault = faultf("find", "enter the text to replace")
		}
	case Bind:
		if edit.Site != "" {
			edit.Site, fault = readOrigin(site, "site", edit.Site)
		}
	default:
		fault = faultf("action", "choose delete, status, target-host, target-text or bind")
	}
	return edit, fault
}

func readOrigin(site *resolver.Resolver, field, text string) (string, *Fault) {
	address, err := pasted.Read(text, site.Hosts())
	if req := address.Request; err != nil || req.Path != "/" || req.Query != "" || req.Scheme != "http" && req.Scheme != "https" {
		return "", faultf(field, "enter a host alone, such as www.example.com")
	}
	return address.Request.Origin(), nil
}

func (edit Edit) summary(n int) string {
	things := fmt.Sprintf("%d short URLs", n)
	if n == 1 {
		things = "1 short URL"
	}
	switch edit.Action {
	case Delete:
		return "Delete " + things
	case SetStatus:
		return "Change the status of " + things
	case Bind:
		return "Bind " + things + " to a host"
	}
	return "Change the target of " + things
}

// planRule adds the operation on one redirect rule to the plan.
func (edit Edit) planRule(plan *Plan, node *resolver.Node, e *Entry) Step {
	set := store.Set{Path: e.Node}
	var step Step
	switch edit.Action {
	case Delete:
		if node.Len() == 0 {
			plan.Ops = append(plan.Ops, store.Delete{Path: e.Node})
			return Step{Outcome: "is deleted"}
		}
		set.Remove = []string{resolver.PropRedirect, resolver.PropStatus}
		step.Outcome = "no longer redirects; the rules below it stay"
	case SetStatus:
		if edit.Status == ShowPage {
			return skip("a redirect rule cannot show a page")
		}
		if step = edit.statusStep(e); !step.Skipped {
			set.Props = set.Props.With(resolver.PropStatus, resolver.Value{Type: resolver.TypeLong, Items: []string{edit.Status}})
		}
	case Bind:
		return skip("only a vanity path can be bound")
	default:
		target, refusal := edit.retarget(e.Value)
		if refusal != "" {
			return skip(refusal)
		}
		set.Props = set.Props.With(resolver.PropRedirect, resolver.Text(target))
		step.Outcome = "redirects to " + strings.ReplaceAll(target, `\$`, "$")
	}
	if !step.Skipped {
		plan.Ops = append(plan.Ops, set)
	}
	return step
}

func (edit Edit) statusStep(e *Entry) Step {
	if edit.Status == fmt.Sprint(e.Status) || edit.Status == ShowPage && e.Status == 0 {
		return skip("it " + describeStatus(edit.Status) + " already")
	}
	return Step{Outcome: describeStatus(edit.Status)}
}
