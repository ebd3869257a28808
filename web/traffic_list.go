package web

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/usage"
)

const trafficPerPage = 25

func (s *Server) trafficRoutes() []route {
	return []route{{"GET /traffic", viewers, s.showTraffic}}
}

func (s *Server) showTraffic(v *visit) error {
	counted, err := s.store.Traffic()
	if err != nil {
		return err
	}
	page := views.TrafficPage{Fragment: v.live(), LastUseDays: store.LastUseDays, MaxNotFound: store.MaxNotFoundURLs}
	page.EverUsed = len(counted.Sources) > 0
	for _, day := range counted.Days {
		page.Days = append(page.Days, views.TrafficDay{Date: day.Date, Served: day.Served, Redirected: day.Redirected, Missing: day.Missing})
	}
	switch kind := resolver.SourceKind(v.field("kind")); kind {
	case resolver.FromRule, resolver.FromAlias, resolver.FromVanity:
		page.Kind, page.Search, page.Unused = kind, v.field("q"), v.field("unused") != ""
		page.Sources, page.Pager = v.trafficSources(s.usage.Sources(v.resolver, counted, usage.Filter{Kind: kind, Text: page.Search, Unused: page.Unused}))
	case "":
		page.Misses, page.Pager = v.trafficMisses(counted)
		page.MayRedirect = authors.admit(v.user) == nil
	default:
		return store.Errorf(store.NotFound, "Traffic has no such list. Choose one on the Traffic page.")
	}
	return v.render(page)
}

func (v *visit) trafficSources(sources []usage.Source) (rows []views.TrafficSource, pager views.Pager) {
	pager = v.pager(len(sources), trafficPerPage)
	for _, source := range sources[pager.Start():pager.End()] {
		title := pageLabel(v.resolver.Tree().Node(source.Path))
		rows = append(rows, views.TrafficSource{Source: source.Source, Title: title, TrafficUse: views.TrafficUse(source.Use)})
	}
	return rows, pager
}

func (v *visit) trafficMisses(counted store.Traffic) (rows []views.TrafficMiss, pager views.Pager) {
	pager = v.pager(len(counted.NotFound), trafficPerPage)
	for _, miss := range usage.Misses(v.state.Snapshot, counted.NotFound[pager.Start():pager.End()]) {
		row := views.TrafficMiss{URL: miss.URL, Environment: miss.Environment, Now: miss.Now, TrafficUse: views.TrafficUse(miss.Use)}
		if miss.Suggestion != "" {
			row.Suggestion, row.Title = miss.Suggestion, pageLabel(v.resolver.Tree().Node(miss.Suggestion))
		}
		rows = append(rows, row)
	}
	return rows, pager
}

// observedURLs returns what visitors ask for. A preview can do without it.
func (s *Server) observedURLs() []impact.Observed {
	observed, err := s.store.ObservedURLs()
	if err != nil {
		s.log.Error("a preview goes without traffic", "error", err)
	}
	return observed
}
