package preview

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// Save makes a change as the request's user. It forces the change only if an
// admin has confirmed the very objections that stand in its way.
func (p *Previewer) Save(r *console.Request, change policy.Change) (policy.Outcome, error) {
	outcome, err := p.Policy.Apply(r.Context(), r.User.Name, change)
	hasObjections := outcome.NeedsForce && store.KindOf(err) == store.Conflict
	switch {
	case !hasObjections:
		return outcome, err
	case Confirmation(r, outcome).Given:
		change.Force = true
		return p.Policy.Apply(r.Context(), r.User.Name, change)
	case r.Frame.Admin:
		return outcome, store.Errorf(store.Conflict, "this change needs your confirmation: fix it, or tick the box and save again")
	default:
		return outcome, store.Errorf(store.Conflict, "this change needs an admin's confirmation")
	}
}

// Confirmation says what an admin has to agree to, and whether the posted form
// does. The box to tick carries a hash of the objections, so a tick does not
// count for any others.
func Confirmation(r *console.Request, outcome policy.Outcome) views.Confirmation {
	if !outcome.NeedsForce {
		return views.Confirmation{}
	}
	newErrors := outcome.Findings.Errors()
	var objections []byte
	for _, verdict := range outcome.BrokenChecks {
		objections = fmt.Appendf(objections, "%q\n", verdict.Path())
	}
	for _, finding := range newErrors {
		objections = fmt.Appendf(objections, "%s %q %q\n", finding.Code, finding.Path, finding.Detail)
	}
	hash := sha256.Sum256(objections)
	token := hex.EncodeToString(hash[:12])
	return views.Confirmation{
		Checks: len(outcome.BrokenChecks),
		Errors: len(newErrors),
		Token:  token,
		Given:  r.Frame.Admin && r.Field("confirm") == token,
	}
}
