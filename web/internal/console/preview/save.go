package preview

import (
	"net/url"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/web/internal/console"
)

// Save makes a change as the request's user, if the posted form gives every
// confirmation that the change needs; see [Previewer.Confirm].
func (p *Previewer) Save(r *console.Request, change policy.Change) (policy.Outcome, error) {
	run, err := p.dryRun(r.Context(), r, change)
	if err != nil {
		return policy.Outcome{}, err
	}
	if _, err := p.Confirm(r, run); err != nil {
		return policy.Outcome{}, err
	}
	change.Force = run.NeedsForce
	outcome, err := p.Policy.Apply(r.Context(), r.User.Name, change)
	if err != nil && outcome.NeedsForce { // Somebody has saved since the dry run.
		return policy.Outcome{}, errUnconfirmed(r, true)
	}
	return outcome, err
}

// RedirectSaved sends the browser on after [Previewer.Save]. The next page shows
// flash once, with a button that undoes the revision.
func RedirectSaved(r *console.Request, saved policy.Outcome, href, flash string) error {
	if !saved.Changed {
		return r.Redirect(href, "Nothing was changed.")
	}
	next, err := url.Parse(href)
	if err != nil {
		return err
	}
	query := next.Query()
	if _, err := saved.After.Resolver(query.Get("env")); err != nil { // The change has removed it.
		query.Del("env")
		next.RawQuery = query.Encode()
	}
	return r.RedirectWithUndo(next.String(), flash, saved.Revision)
}
