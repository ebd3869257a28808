package api

import (
	"bytes"
	"context"
	"net/http"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

// The limits on the checks of one request.
const (
	maxChecksSize  = 32 * mebibyte
	maxChecks      = 100_000
	maxCheckSize   = 256 << 10 // room for the longest URLs and headers, with every byte escaped
	maxHeaderLines = 200_000
)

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
	if _, err := resolverOf(s.store.State().Snapshot, q.Get("env")); err != nil {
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
	o := parseBody("the checks", body)
	o.allow("checks")
	list := o.list("checks", want)
	count := countItems(list, maxChecks)
	if count == 0 {
		o.failf("there are no checks to run: give %s", want)
	}
	if count > maxChecks {
		o.tooLargef("there are more than %d: run them in parts", maxChecks)
	}
	if o.err != nil {
		return nil, o.err
	}
	// The first pass keeps nothing, so a list that is wrong at its end costs little more than its text.
	if err := forEachCheck(list, func(check.Check) {}); err != nil {
		return nil, err
	}
	checks := make([]check.Check, 0, count)
	err := forEachCheck(list, func(c check.Check) { checks = append(checks, c) })
	return checks, err
}

// forEachCheck decodes the checks of a list, up to the first that is wrong.
func forEachCheck(list []byte, use func(check.Check)) error {
	index := 0
	headerLines := 0
	var c check.Check // Decoding moves it to the heap, so one serves for all.
	for data := range jsonParts(list) {
		item := parseObject("checks["+strconv.Itoa(index)+"]", data)
		headerLines += bytes.Count(item.value("headers"), []byte(`\`)) // Each line break is an escape.
		switch {
		case len(data) > maxCheckSize:
			item.tooLargef("it is larger than %d KiB: shorten it", maxCheckSize>>10)
		case headerLines > maxHeaderLines:
			item.tooLargef("the checks have more than %d lines of headers: run them in parts", maxHeaderLines)
		}
		decodeCheck(item, &c)
		if item.err != nil {
			return item.err
		}
		use(c)
		index++
	}
	return nil
}

func decodeCheck(o *jsonObject, c *check.Check) {
	*c = check.Check{}
	o.allow("env", "url", "page", "headers", "expect", "status")
	optional(o, "env", &c.Environment, "a string")
	optional(o, "url", &c.URL, "a string")
	optional(o, "page", &c.Page, "a repository path")
	optional(o, "headers", &c.Header, `a string with "Name: value" on each line`)
	required(o, "expect", &c.Expect, `a page's path, a redirect's target or "missing"`)
	optional(o, "status", &c.Status, "a number")
}

func (s *server) writeVerdicts(w http.ResponseWriter, r *http.Request, env string, checks []check.Check) error {
	response, err := Check(r.Context(), s.store.State().Snapshot, env, checks)
	if err != nil {
		return err
	}
	return writeJSON(w, response)
}
