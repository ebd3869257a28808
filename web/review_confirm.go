package web

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// confirmation says what an admin has to agree to, and whether the form does.
// Its token stands for the objections, so a tick does not outlast what it was for.
func (v *visit) confirmation(outcome policy.Outcome) views.Confirmation {
	if !outcome.NeedsForce {
		return views.Confirmation{}
	}
	errs := outcome.Findings.Errors()
	var objections []byte
	for _, verdict := range outcome.BrokenChecks {
		objections = fmt.Appendf(objections, "%q\n", verdict.Path())
	}
	for _, finding := range errs {
		objections = fmt.Appendf(objections, "%s %q %q\n", finding.Code, finding.Path, finding.Detail)
	}
	sum := sha256.Sum256(objections)
	token := hex.EncodeToString(sum[:12])
	return views.Confirmation{
		Checks: len(outcome.BrokenChecks), Errors: len(errs),
		Token: token, Given: v.frame.Admin && v.field("confirm") == token,
	}
}

// unconfirmed is the refusal of a change that fails a check or adds an error.
func (v *visit) unconfirmed() error {
	if v.frame.Admin {
		return store.Errorf(store.Conflict, "This change needs your confirmation. Mend it, or tick the box and save again.")
	}
	return store.Errorf(store.Conflict, "This change needs an admin's confirmation.")
}
