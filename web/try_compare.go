package web

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

// showComparison puts one question to every environment.
func showComparison(v *visit) error {
	page := views.Comparison{Box: views.Field{Value: v.field("url")}, Headers: v.field("headers"), From: v.field("from"), Fragment: v.live()}
	if page.Box.Value != "" {
		if err := compareEnvironments(&page, v.state.Snapshot, v.frame.Env); err != nil {
			page.Box.Error = faultText(err)
		}
	}
	return v.render(page)
}

// compareEnvironments fills the page with an answer from each environment, the chosen one first.
func compareEnvironments(page *views.Comparison, site *resolver.Snapshot, chosen string) error {
	others := slices.DeleteFunc(site.Environments(), func(name string) bool { return name == chosen })
	var resolvers []*resolver.Resolver
	var hosts []resolver.Host
	for _, name := range append([]string{chosen}, others...) {
		r, err := site.Resolver(name)
		if err != nil {
			return err
		}
		resolvers, hosts = append(resolvers, r), append(hosts, r.Hosts()...)
	}
	// The address is read once, so that all are asked with the same scheme.
	address, err := pasted.Read(page.Box.Value, hosts)
	if err != nil {
		return err
	}
	if err := address.Request.Header.UnmarshalText([]byte(page.Headers)); err != nil {
		return err
	}
	for _, r := range resolvers {
		answer := views.ComparedAnswer{Environment: r.Name()}
		if address.Path == "" {
			answer.Journey = traceJourney(r, address.Request)
		} else if answer.Mapping, _, err = (trial{r, hosts, address.Request.Header}).mapPath(address.Path, page.From); err != nil {
			return err
		}
		answer.Differs = len(page.Answers) > 0 && !sameAnswer(page.Answers[0], answer)
		page.Answers = append(page.Answers, answer)
	}
	return nil
}

func sameAnswer(a, b views.ComparedAnswer) bool {
	if a.Journey == nil {
		return a.Mapping.Link == b.Mapping.Link
	}
	return slices.EqualFunc(a.Journey.Hops, b.Journey.Hops, sameHop)
}
