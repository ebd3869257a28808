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
			objections = append(objections, fmt.Sprintf("This change writes an invalid %s at %s. %s", fault.Prop, fault.Path, fault.Message))
		}
	}
	o.BrokenChecks = check.Broken(o.Before, o.After)
	for _, verdict := range o.BrokenChecks {
		objections = append(objections, fmt.Sprintf("This change fails the check that %s: it %s.", verdict.Check, verdict.Got))
	}
	if !keepsFaults {
		for _, finding := range o.Findings.Errors() {
			objections = append(objections, fmt.Sprintf("This change adds an error (%s) at %s. %s", finding.Code, finding.Path, finding.Message))
		}
	}
	if more := len(objections) - namedObjections; more > 0 {
		objections = append(objections[:namedObjections], fmt.Sprintf("And %d more.", more))
	}
	o.Objections, o.NeedsForce = objections, len(objections) > 0
	return nil
}

// unconfirmed is the refusal of a change that needs Force and lacks it.
func unconfirmed(objections []string, admin bool) error {
	advice := "Mend that, or ask an admin to make the change."
	if admin {
		advice = "Mend that, or confirm the change with force."
	}
	if len(objections) > 1 {
		advice = "That is not the only objection. " + advice
	}
	return store.Errorf(store.Conflict, "%s %s", objections[0], advice)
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
