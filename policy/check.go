package policy

import (
	"context"
	"slices"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A VerdictState sums up a [Verdict].
type VerdictState string

// The states of a verdict. [Policy.Apply] refuses what is Invalid, and from an
// author what is Taken, unless the page has the value already.
const (
	Free    VerdictState = "free"
	Yours   VerdictState = "yours"   // this page has it already, or takes it from another of the author's with no conflict
	Taken   VerdictState = "taken"   // another page or a redirect has the address
	Invalid VerdictState = "invalid" // it cannot work, or the user may not set it
	Hidden  VerdictState = "hidden"  // it can be saved, but does not work on every host
)

// A Verdict is what would come of giving a page an alias or a vanity path.
type Verdict struct {
	State    VerdictState
	Message  string
	Other    resolver.Source // what is in the way; a page that is so by its name has no Kind
	URLs     []string        // where it works, one for each host
	HiddenOn []string        // the origins where it does not
}

// CheckAlias says what would come of adding an alias to a page. Takeovers are
// looked for in every environment; the URLs are those of env.
func (p *Policy) CheckAlias(ctx context.Context, user, env, page, alias string) Verdict {
	return p.check(ctx, user, env, proposal{aliasProp(), guard.PageOf(page), alias, aliasReach})
}

// CheckVanity is [Policy.CheckAlias] for a vanity path.
func (p *Policy) CheckVanity(ctx context.Context, user, env, page, value string) Verdict {
	return p.check(ctx, user, env, proposal{vanityProp(), guard.PageOf(page), value, vanityReach})
}

// A proposal is one more address for a page.
type proposal struct {
	prop        addressProp
	page, value string
	reach       func(r *resolver.Resolver, page, value string) Verdict
}

// change returns the change that adds the value, and whether it is there already.
func (q proposal) change(tree *resolver.Tree) (change Change, present bool) {
	carrier := q.page
	if content := resolver.Join(q.page, resolver.ContentNode); tree.Node(content) != nil {
		carrier = content
	}
	values := tree.Node(carrier).Props().Texts(q.prop.name)
	present = slices.Contains(append(tree.Node(q.page).Props().Texts(q.prop.name), values...), q.value)
	if !present {
		values = append(values, q.value)
	}
	set := store.Set{Path: carrier}
	if len(values) > 0 {
		set.Props = set.Props.With(q.prop.name, resolver.Texts(values...))
	}
	return Change{Ops: []store.Op{set}}, present
}

func (p *Policy) check(ctx context.Context, user, env string, q proposal) Verdict {
	verdict, err := p.judge(ctx, user, env, q)
	if err == nil {
		return verdict
	}
	return Verdict{State: Invalid, Message: err.Error()}
}

func (p *Policy) judge(ctx context.Context, user, env string, q proposal) (Verdict, error) {
	before := p.store.State().Snapshot
	if before.Tree().Node(q.page) == nil {
		return Verdict{}, store.Errorf(store.NotFound, "there is no page at %s", q.page)
	}
	if err := q.prop.checkValue(q.value); err != nil {
		return Verdict{}, err
	}
	change, present := q.change(before.Tree())
	tree, err := store.Apply(before.Tree(), change.Ops)
	if err != nil {
		return Verdict{}, err
	}
	after, rights := before.Next(tree), p.rightsIn(before, user)
	r, err := after.Resolver(env)
	if err != nil {
		return Verdict{}, err
	}
	if present {
		return alreadyThere(q.reach(r, q.page, q.value)), nil
	}
	if err := admit(ctx, rights, change, before, after); err != nil {
		return Verdict{}, err
	}
	verdict, err := p.rivalry(ctx, rights, q.page, before, after)
	if err != nil || verdict.State == Taken && !rights.admin {
		return verdict, err
	}
	if verdict.State == Free {
		verdict = q.reach(r, q.page, q.value)
	}
	outcome := Outcome{Outcome: store.Outcome{Before: before, After: after}}
	if err := outcome.weigh(ctx, change, rights.admin); err != nil {
		return Verdict{}, err
	}
	return verdict.given(outcome, rights.admin), nil
}

// given completes a verdict with what the outcome says about saving the value.
func (v Verdict) given(outcome Outcome, admin bool) Verdict {
	rival, conflict := v.State == Taken || v.State == Yours, len(outcome.Findings.Errors()) > 0
	if !outcome.NeedsForce {
		switch {
		case rival && admin:
			v.Message += " As an admin, you can still save it."
		case rival:
			v.Message += " That page is yours too, so you can still save it."
		}
		return v
	}
	if !rival {
		v.Message = outcome.Objections[0]
	}
	switch {
	case rival || conflict:
		v = Verdict{State: Taken, Message: v.Message, Other: v.Other}
	case !admin:
		v = Verdict{State: Invalid, Message: v.Message}
	}
	if admin {
		v.Message += " As an admin, you can still save it if you confirm the change."
	} else {
		v.Message += " Choose another, or ask an admin."
	}
	return v
}

func alreadyThere(verdict Verdict) Verdict {
	if verdict.State == Free {
		verdict.State, verdict.Message = Yours, "This page has it already."
	}
	return verdict
}

// rivalry says whether a change takes an address from anything but the page itself.
func (p *Policy) rivalry(ctx context.Context, rights Rights, page string, before, after *resolver.Snapshot) (Verdict, error) {
	rival, err := p.guard.Find(ctx, before, after, func(path string) bool { return guard.PageOf(path) == page })
	switch {
	case rival == nil:
		return Verdict{State: Free}, err
	case rights.admin:
		return Verdict{State: Taken, Message: describe(rival) + ".", Other: rival.Other}, nil
	}
	takeover, err := p.guard.Find(ctx, before, after, rights.owns)
	if takeover == nil {
		return Verdict{State: Yours, Message: describe(rival) + ".", Other: rival.Other}, err
	}
	return Verdict{State: Taken, Message: describe(takeover) + "; " + advise(takeover) + ".", Other: takeover.Other}, nil
}
