package policy

import (
	"context"
	"fmt"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// weigh fills in what an allowed change does to findings and checks, and stops
// it if that needs a confirmation which it lacks.
func (o *Outcome) weigh(ctx context.Context, change Change, admin bool) (err error) {
	keepsFaults := change.Imported && admin
	if change.DryRun || !keepsFaults {
		if o.Findings, err = lint.Compare(ctx, o.Before, o.After); err != nil {
			return err
		}
	}
	var objections []string
	o.BrokenChecks = check.Broken(o.Before, o.After)
	for _, verdict := range o.BrokenChecks {
		objections = append(objections, fmt.Sprintf("This change fails the check that %s: it %s.", verdict.Check, verdict.Got))
	}
	for _, finding := range o.Findings.Errors() {
		if !keepsFaults {
			objections = append(objections, fmt.Sprintf("This change adds an error (%s) at %s. %s", finding.Code, finding.Path, finding.Message))
		}
	}
	if o.NeedsForce = len(objections) > 0; !o.NeedsForce || change.Force || change.DryRun {
		return nil
	}
	message := objections[0]
	if len(objections) > 1 {
		message += fmt.Sprintf(" There are %d more like it.", len(objections)-1)
	}
	if admin {
		return store.Errorf(store.Conflict, "%s Mend that, or confirm the change with force.", message)
	}
	return store.Errorf(store.Conflict, "%s Mend that, or ask an admin to make the change.", message)
}
