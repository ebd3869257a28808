package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

const (
	maxChangeSize = 16 * mebibyte
	impactRows    = 100
)

type changeAnswer struct {
	Revision uint64 `json:"revision"`
	Changed  bool   `json:"changed"`
	DryRun   bool   `json:"dryRun"`
	consequences
}

// An unconfirmedChange is the problem of a change that lacks only force.
type unconfirmedChange struct {
	problem
	consequences
}

// consequences are what a change does to findings, checks and URLs. No list is null.
type consequences struct {
	Findings     []lint.Finding  `json:"findings"`
	FindingsGone []lint.Finding  `json:"findingsGone"`
	FailedChecks []check.Verdict `json:"failedChecks"`
	NeedsForce   bool            `json:"needsForce"`
	Impact       impactAnswer    `json:"impact"`
}

type impactAnswer struct {
	impact.Report
	Partial bool `json:"partial"` // the report's own is left out when false
}

// consequencesOf cannot fail, since the change may be saved already: a
// comparison that is cut short is marked as partial.
func (s *server) consequencesOf(ctx context.Context, outcome policy.Outcome) consequences {
	observed, unread := s.store.ObservedURLs()
	report, err := impact.Compare(ctx, outcome.Before, outcome.After, impact.Options{MaxRows: impactRows, Observed: observed})
	report.Rows = listOf(report.Rows)
	return consequences{
		Findings:     listOf(outcome.Findings.Appeared),
		FindingsGone: listOf(outcome.Findings.Gone),
		FailedChecks: listOf(outcome.BrokenChecks),
		NeedsForce:   outcome.NeedsForce,
		Impact:       impactAnswer{Report: report, Partial: report.Partial || err != nil || unread != nil},
	}
}

func (s *server) postChange(w http.ResponseWriter, r *http.Request, user store.User) error {
	// A dryRun put in the query by mistake must not save the change.
	if _, err := readQuery(r); err != nil {
		return err
	}
	body, err := readBody(w, r, maxChangeSize)
	if err != nil {
		return err
	}
	change, err := decodeChange(body)
	if err != nil {
		return err
	}
	return s.applyChange(w, r, user, change)
}

// applyChange answers with what the policy makes of a change.
func (s *server) applyChange(w http.ResponseWriter, r *http.Request, user store.User, change policy.Change) error {
	outcome, err := s.policy.Apply(r.Context(), user.Name, change)
	return s.answerChange(r.Context(), w, outcome, change.DryRun, err)
}

func (s *server) answerChange(ctx context.Context, w http.ResponseWriter, outcome policy.Outcome, dryRun bool, err error) error {
	if err != nil {
		return s.refuseChange(ctx, w, outcome, err)
	}
	return writeJSON(w, changeAnswer{outcome.Revision, outcome.Changed, dryRun, s.consequencesOf(ctx, outcome)})
}

// refuseChange shows what force would do if only that is lacking, and else returns err.
func (s *server) refuseChange(ctx context.Context, w http.ResponseWriter, outcome policy.Outcome, err error) error {
	if refusal, ok := errors.AsType[*store.Error](err); ok && outcome.NeedsForce {
		body := unconfirmedChange{problemOf(refusal), s.consequencesOf(ctx, outcome)}
		return write(w, body.Status, problemType, body)
	}
	return err
}

// changeOptions are the fields of every body that makes a revision.
type changeOptions struct {
	Message string `json:"message,omitempty"`
	DryRun  bool   `json:"dryRun,omitempty"`
	Force   bool   `json:"force,omitempty"`
}

func decodeOptions(o *object) (options changeOptions) {
	optional(o, "message", &options.Message, "a string")
	optional(o, "dryRun", &options.DryRun, "true or false")
	optional(o, "force", &options.Force, "true or false")
	return options
}

// given returns a change with the options. It keeps its message if they have none.
func (options changeOptions) given(change policy.Change) policy.Change {
	change.Message, change.DryRun, change.Force = cmp.Or(options.Message, change.Message), options.DryRun, options.Force
	return change
}

func decodeChange(body []byte) (change policy.Change, err error) {
	var ops []json.RawMessage
	o := readDocument("the change", body)
	o.allow("ops", "message", "base", "dryRun", "force")
	required(o, "ops", &ops, "a list of operations")
	optional(o, "base", &change.Base, "the number of a revision")
	change = decodeOptions(o).given(change)
	switch {
	case o.err != nil:
		return change, o.err
	case len(ops) == 0:
		return change, store.Errorf(store.Invalid, `the change: "ops" is empty: give at least one operation`)
	case len(ops) > store.MaxOps:
		return change, store.Errorf(store.TooLarge, `the change: "ops" has more than %d operations: split it into smaller changes`, store.MaxOps)
	}
	for i, data := range ops {
		o := readObject(fmt.Sprintf("ops[%d]", i), data)
		if change.Ops = append(change.Ops, decodeOp(o)); o.err != nil {
			return change, o.err
		}
	}
	return change, nil
}

func decodeOp(o *object) store.Op {
	const kinds = "set, move, delete or order"
	var kind string
	required(o, "op", &kind, kinds)
	switch kind {
	case "set":
		o.allow("op", "path", "props")
		op := store.Set{Path: decodePath(o, "path")}
		op.Props, op.Remove = decodeProps(o)
		return op
	case "move":
		o.allow("op", "path", "to")
		return store.Move{Path: decodePath(o, "path"), To: decodePath(o, "to")}
	case "delete":
		o.allow("op", "path")
		return store.Delete{Path: decodePath(o, "path")}
	case "order":
		o.allow("op", "path", "names")
		op := store.Order{Path: decodePath(o, "path")}
		required(o, "names", &op.Names, "a list of the names of children")
		return op
	}
	o.failf(`"op" must be %s, not %.40q`, kinds, kind)
	return nil
}

func decodePath(o *object, field string) (path string) {
	required(o, field, &path, "a repository path")
	if err := resolver.CheckPath(path); err != nil {
		o.failf("%q: %v", field, err)
	}
	return path
}

func decodeProps(op *object) (props resolver.Props, remove []string) {
	if op.err != nil || !op.has("props") {
		return props, nil
	}
	o := readObject(op.name+".props", op.fields["props"])
	values := map[string]resolver.Value{}
	for _, name := range slices.Sorted(maps.Keys(o.fields)) {
		if !o.has(name) {
			remove = append(remove, name)
			continue
		}
		var value resolver.Value
		required(o, name, &value, "a string, a number, a boolean, a list of those, or null to remove it")
		values[name] = value
	}
	op.err = o.err
	return resolver.NewProps(values), remove
}
