package web

import (
	"cmp"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

func (s *Server) tryRoutes() []route {
	return []route{{"GET /{$}", viewers, s.showTry}, {"POST /{$}", viewers, s.postTry}, {"GET /compare", viewers, showComparison}}
}

// showTry answers with 200 even where the address cannot be read: half-typed text is no failure.
func (s *Server) showTry(v *visit) error {
	t := newTrial(v.resolver)
	if entries, several := pasted.Split(v.field("url"), t.hosts); several || v.field("list") != "" {
		return t.showList(v, entries)
	}
	page := views.TryPage{Box: views.Field{Value: v.field("url")}, Fragment: v.live()}
	page.Headers.Value = v.field("headers")
	if err := t.header.UnmarshalText([]byte(page.Headers.Value)); err != nil {
		page.Headers.Error = sentence(err.Error() + ". Until then, no headers are sent")
	}
	if page.Box.Value != "" {
		if err := t.answer(&page, v.field("from")); err != nil {
			page.Box.Error = faultText(err)
		} else {
			t.offerChecks(&page, v.frame.Href("/", "url", page.Box.Value, "from", v.field("from"), "headers", t.header.String()))
			s.recent.add(v.user.Name, recentTry{page.Box.Value, v.live(), time.Now()})
		}
	}
	if page.Journey == nil && page.Mapping == nil {
		page.Examples = t.summaries(t.examples())
	}
	page.Recent = t.summaries(s.recent.besides(v.user.Name, page.Box.Value))
	return v.render(page)
}

// A trial puts questions to one environment.
type trial struct {
	resolver *resolver.Resolver
	hosts    []resolver.Host
	header   resolver.Header // of the request in the box
}

func newTrial(r *resolver.Resolver) trial { return trial{resolver: r, hosts: r.Hosts()} }

// answer fills the page with the answer to what is in its box.
func (t trial) answer(page *views.TryPage, from string) error {
	address, err := pasted.Read(page.Box.Value, t.hosts)
	if err != nil {
		return err
	}
	if address.Path != "" {
		page.Mapping, page.Links, err = t.mapPath(address.Path, from)
		return err
	}
	address.Request.Header = t.header
	page.Journey = traceJourney(t.resolver, address.Request)
	if last := page.Journey.Last(); last.Result.Kind == resolver.Found {
		path := last.Result.Path
		mounted, _ := mountedAt(t.resolver, path)
		page.Journey.Types, page.Journey.Provider = typesAt(t.resolver, path), mounted.Provider
		if _, extension, _ := last.Result.Parts(); extension != "" {
			path += "." + extension
		}
		page.Links = t.links(last.Result.Path, path, last.Request)
	} else if last.Result.Kind == resolver.Missing {
		page.Journey.Nearest = t.nearestPage(last.Request)
	}
	return nil
}

// nearestPage shortens a URL by a segment at a time, and returns the first page that it opens.
func (t trial) nearestPage(req resolver.Request) string {
	const maxTries = 16
	for range min(strings.Count(req.Path, "/"), maxTries) {
		req.Path = cmp.Or(req.Path[:strings.LastIndexByte(req.Path, '/')], "/")
		if result := t.resolver.Follow(req).Last().Result; result.Kind == resolver.Found && result.Path != "/" {
			return result.Path
		}
	}
	return ""
}

// offerChecks lets each result on the page be saved as a check, which then leads back.
func (t trial) offerChecks(page *views.TryPage, back string) {
	if j := page.Journey; j != nil {
		j.Offer = offerCheck(t.resolver, check.Check{URL: j.Hops[0].Request.URL(), Header: t.header}, back)
		if page.Links != nil {
			page.Links.Offer = offerCheck(t.resolver, check.Check{Page: page.Links.Path}, back)
		}
	} else if m := page.Mapping; m.Found {
		m.Offer = offerCheck(t.resolver, check.Check{Page: m.Path, URL: m.From, Header: t.header}, back)
	}
}

// traceJourney follows a request's redirects, with a trace of each hop.
func traceJourney(r *resolver.Resolver, req resolver.Request) *views.Journey {
	journey := &views.Journey{Journey: r.Follow(req)}
	for _, hop := range journey.Hops {
		_, trace, _ := r.TraceResolve(hop.Request) // The journey holds the same error.
		journey.Traces = append(journey.Traces, trace)
	}
	if last := journey.Last().Result; last.Kind == resolver.Found {
		journey.Page = r.Tree().Node(last.Path)
	}
	return journey
}

// summaries answers each text afresh, so that a list never shows an outdated outcome.
func (t trial) summaries(texts []string) []views.TrySummary {
	var summaries []views.TrySummary
	for _, text := range texts {
		address, err := pasted.Read(text, t.hosts)
		if err != nil {
			continue
		}
		summary := views.TrySummary{Text: text}
		if address.Path == "" {
			summary.Journey = traceJourney(t.resolver, address.Request).Brief()
		}
		summaries = append(summaries, summary)
	}
	return summaries
}
