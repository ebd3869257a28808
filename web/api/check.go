package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

const maxChecksSize = 32 * mebibyte

// A CheckAnswer is the response that holds the verdicts of a run of checks, in their order.
type CheckAnswer struct {
	Checks  []check.Verdict `json:"checks"`
	LeftOut int             `json:"leftOut"` // checks of other environments than the one asked for
}

// Check runs checks or, if they are nil, the saved ones. Each runs in the
// environment that it names, or else in env. Unless env is "", those that name
// another are left out.
func Check(ctx context.Context, snapshot *resolver.Snapshot, env string, checks []check.Check) (CheckAnswer, error) {
	chosen, err := resolverOf(snapshot, env)
	if err != nil {
		return CheckAnswer{}, err
	}
	if checks == nil {
		for _, c := range check.Saved(snapshot.Tree()) {
			checks = append(checks, c)
		}
	}
	response := CheckAnswer{Checks: []check.Verdict{}}
	for _, c := range checks {
		if err := ctx.Err(); err != nil {
			return CheckAnswer{}, err
		}
		if c.Environment == "" {
			c.Environment = chosen.Name()
		}
		own, err := snapshot.Resolver(c.Environment)
		inChosen := err == nil && own.Name() == chosen.Name()
		if env != "" && !inChosen {
			response.LeftOut++
			continue
		}
		response.Checks = append(response.Checks, c.Run(snapshot))
	}
	return response, nil
}

// getChecks runs the saved checks.
func (s *server) getChecks(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "env")
	if err != nil {
		return err
	}
	return s.writeVerdicts(w, r, q.Get("env"), nil)
}

// runChecks runs the checks in the request, and saves nothing.
func (s *server) runChecks(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "env")
	if err != nil {
		return err
	}
	body, err := readBody(w, r, maxChecksSize)
	if err != nil {
		return err
	}
	checks, err := decodeChecks(body)
	if err != nil {
		return err
	}
	return s.writeVerdicts(w, r, q.Get("env"), checks)
}

func decodeChecks(body []byte) ([]check.Check, error) {
	const want = `a list such as [{"url": "...", "expect": "..."}]`
	var list []json.RawMessage
	o := parseBody("the checks", body)
	o.allow("checks")
	required(o, "checks", &list, want)
	if len(list) == 0 {
		o.failf("there are no checks to run: give %s", want)
	}
	if o.err != nil {
		return nil, o.err
	}
	var checks []check.Check
	for i, data := range list {
		item := parseObject(fmt.Sprintf("checks[%d]", i), data)
		checks = append(checks, decodeCheck(item))
		if item.err != nil {
			return nil, item.err
		}
	}
	return checks, nil
}

func decodeCheck(o *jsonObject) check.Check {
	var c check.Check
	o.allow("env", "url", "page", "headers", "expect", "status")
	optional(o, "env", &c.Environment, "a string")
	optional(o, "url", &c.URL, "a string")
	optional(o, "page", &c.Page, "a repository path")
	optional(o, "headers", &c.Header, `a string with "Name: value" on each line`)
	required(o, "expect", &c.Expect, `a page's path, a redirect's target or "missing"`)
	optional(o, "status", &c.Status, "a number")
	return c
}

func (s *server) writeVerdicts(w http.ResponseWriter, r *http.Request, env string, checks []check.Check) error {
	response, err := Check(r.Context(), s.store.State().Snapshot, env, checks)
	if err != nil {
		return err
	}
	return writeJSON(w, response)
}
