package web

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

// showTrial answers the typing where the change itself stays as it is.
func (v *visit) showTrial(r rehearsal) error {
	return v.render(r.try(v.frame.Env, v.typedTrial(v.field("example"))))
}

func (v *visit) typedTrial(example string) views.ChangeTrial {
	return views.ChangeTrial{Text: v.field("try"), Headers: v.field("try-headers"), Example: example}
}

// try follows a URL with and without the change: the one typed, or else the example.
func (r rehearsal) try(environment string, trial views.ChangeTrial) views.ChangeTrial {
	text := cmp.Or(trial.Text, trial.Example)
	if text == "" {
		return trial
	}
	before, errBefore := r.Before.Resolver(environment)
	after, errAfter := r.After.Resolver(environment)
	if cmp.Or(errBefore, errAfter) != nil {
		trial.Problem = "This environment is gone after the change. Choose another to try a URL in."
		return trial
	}
	req, err := trialRequest(text, trial.Example, after.Hosts())
	if err == nil {
		req.Header, err = resolver.ParseHeader(trial.Headers)
	}
	if err != nil {
		trial.Problem = faultText(err)
		return trial
	}
	trial.After = traceJourney(after, req)
	if now := traceJourney(before, req); !slices.EqualFunc(now.Hops, trial.After.Hops, sameHop) {
		trial.Now = now
	}
	return trial
}

// trialRequest reads a URL. A bare path is tried on the example's host, or else on the first.
func trialRequest(text, example string, hosts []resolver.Host) (resolver.Request, error) {
	address, err := pasted.Read(text, hosts)
	if err != nil || address.Path == "" {
		return address.Request, err
	}
	origin := "http://localhost"
	if near, err := resolver.ParseRequest(example); err == nil {
		origin = near.Origin()
	} else if i := slices.IndexFunc(hosts, func(h resolver.Host) bool { return !h.Pattern }); i >= 0 {
		origin = hosts[i].Origin
	}
	return resolver.ParseRequest(origin + address.Path)
}

func sameHop(a, b resolver.Hop) bool {
	return a.Location == b.Location && a.Result.Status == b.Result.Status && a.Result.Kind == b.Result.Kind && a.Result.Path == b.Result.Path
}
