package policy

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// namedObjections is how many objections are spelled out. The rest are counted.
const namedObjections = 10

// weigh fills in what an allowed change does to findings and checks, and so
// whether it needs a confirmation.
func (o *Outcome) weigh(ctx context.Context, change Change, admin bool) (err error) {
	keepsFaults := change.Imported && admin
	if change.DryRun || !keepsFaults {
		if o.Findings, err = lint.Compare(ctx, o.Before, o.After); err != nil {
			return err
		}
	}
	var objections []string
	if change.Force {
		if fault, ok := errors.AsType[*store.Error](firstFault(change.Ops, o.Before, o.After)); ok {
			objections = append(objections, fmt.Sprintf("This change writes an invalid %s at %s: %s.", fault.Prop, fault.Path, fault.Message))
		}
	}
	o.BrokenChecks = check.Broken(o.Before, o.After)
	for _, verdict := range o.BrokenChecks {
		objections = append(objections, "This change "+failsCheck(verdict)+".")
	}
	if !keepsFaults {
		for _, finding := range o.Findings.Errors() {
			objections = append(objections, "This change "+addsError(finding)+". "+finding.Message)
		}
	}
	if more := len(objections) - namedObjections; more > 0 {
		objections = append(objections[:namedObjections], fmt.Sprintf("And %d more.", more))
	}
	o.Objections, o.NeedsForce = objections, len(objections) > 0
	return nil
}

func failsCheck(verdict check.Verdict) string {
	return fmt.Sprintf("fails the check that %s: it %s", verdict.Check, verdict.Got)
}

func addsError(finding lint.Finding) string {
	return fmt.Sprintf("adds an error (%s) at %s", finding.Code, finding.Path)
}

// errNeedsForce is the error for a change that needs Force and lacks it. It gives
// the first objection: without Force, that is a broken check or else a finding.
func errNeedsForce(outcome Outcome, admin bool) error {
	var reason string
	if len(outcome.BrokenChecks) > 0 {
		reason = failsCheck(outcome.BrokenChecks[0])
	} else {
		finding := outcome.Findings.Errors()[0]
		reason = fmt.Sprintf("%s (“%s”)", addsError(finding), finding.Message)
	}
	if len(outcome.Objections) > 1 {
		reason += ", and that is not the only objection"
	}
	remedy := "ask an admin to make the change"
	if admin {
		remedy = "confirm the change with force"
	}
	return store.Errorf(store.Conflict, "this change %s; fix that, or %s", reason, remedy)
}

// withConfirmation adds what was overridden to a revision's message, as far as
// there is room. It never cuts the message itself.
func withConfirmation(message string, objections []string) string {
	if len(objections) == 0 {
		return message
	}
	const cut = "…"
	note := "Confirmed in spite of:\n" + strings.Join(objections, "\n")
	if message != "" {
		note = "\n\n" + note
	}
	switch room := store.MaxMessageLength - len(message); {
	case len(note) <= room:
		return message + note
	case room < len(cut):
		return message
	default:
		return message + strings.ToValidUTF8(note[:room-len(cut)], "") + cut
	}
}
