package api

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

const maxChecksBytes = 32 * mebibyte

// A CheckAnswer holds the verdicts of a run of checks, in their order.
type CheckAnswer struct {
	Checks  []check.Verdict `json:"checks"`
	LeftOut int             `json:"leftOut"` // checks of other environments than the one asked for
}

// Check runs checks or, if they are nil, the saved ones. Each runs in the
// environment that it names, or else in env. Unless env is "", those that name
// another are left out.
func Check(ctx context.Context, snapshot *resolver.Snapshot, env string, checks []check.Check) (CheckAnswer, error) {
	chosen, err := snapshot.Resolver(env)
	if err != nil {
		return CheckAnswer{}, store.Errorf(store.NotFound, "%v", err)
	}
	if checks == nil {
		for _, c := range check.Saved(snapshot.Tree()) {
			checks = append(checks, c)
		}
	}
	answer := CheckAnswer{Checks: []check.Verdict{}}
	for _, c := range checks {
		if err := ctx.Err(); err != nil {
			return CheckAnswer{}, err
		}
		if c.Environment == "" {
			c.Environment = chosen.Name()
		}
		if own, err := snapshot.Resolver(c.Environment); env != "" && (err != nil || own.Name() != chosen.Name()) {
			answer.LeftOut++
			continue
		}
		answer.Checks = append(answer.Checks, c.Run(snapshot))
	}
	return answer, nil
}

func (s *server) getChecks(w http.ResponseWriter, r *http.Request, _ store.User) error {
	return s.answerChecks(w, r, nil)
}

// runChecks runs the checks in the request, and saves nothing.
func (s *server) runChecks(w http.ResponseWriter, r *http.Request, _ store.User) error {
	body, err := readBody(w, r, maxChecksBytes)
	if err != nil {
		return err
	}
	var request checksRequest
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	const shape = `send {"checks": [{"url": "...", "expect": "..."}]}`
	if err := decoder.Decode(&request); err != nil {
		return store.Errorf(store.Invalid, "the checks cannot be read (%.200s): %s", err, shape)
	}
	if len(request.Checks) == 0 {
		return store.Errorf(store.Invalid, "there are no checks to run: %s", shape)
	}
	return s.answerChecks(w, r, request.Checks)
}

func (s *server) answerChecks(w http.ResponseWriter, r *http.Request, checks []check.Check) error {
	q, err := readQuery(r, "env")
	if err != nil {
		return err
	}
	answer, err := Check(r.Context(), s.store.State().Snapshot, q.Get("env"), checks)
	if err != nil {
		return err
	}
	return writeJSON(w, answer)
}
