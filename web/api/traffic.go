package api

import (
	"net/http"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/usage"
)

type trafficAnswer struct {
	Days          []store.TrafficDay `json:"days"`
	Sources       []usage.Source     `json:"sources"`
	TotalSources  int                `json:"totalSources"`
	NotFound      []usage.Miss       `json:"notFound"`
	TotalNotFound int                `json:"totalNotFound"`
	NextOffset    int                `json:"nextOffset,omitempty"` // while either list goes on
}

func (s *server) getTraffic(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, page, err := readPage(r, "env", "kind", "q", "unused")
	if err != nil {
		return err
	}
	filter, err := q.trafficFilter()
	if err != nil {
		return err
	}
	snapshot := s.store.State().Snapshot
	site, err := siteOf(snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	counted, err := s.store.Traffic()
	if err != nil {
		return err
	}
	sources := s.usage.Sources(site, counted, filter)
	return writeJSON(w, trafficAnswer{
		Days:    listOf(counted.Days),
		Sources: rowsOn(page, sources), TotalSources: len(sources),
		NotFound: usage.Misses(snapshot, rowsOn(page, counted.NotFound)), TotalNotFound: len(counted.NotFound),
		NextOffset: page.next(max(len(sources), len(counted.NotFound))),
	})
}

func (q query) trafficFilter() (filter usage.Filter, err error) {
	filter = usage.Filter{Kind: resolver.SourceKind(q.Get("kind")), Text: q.Get("q")}
	if !slices.Contains([]resolver.SourceKind{"", resolver.FromRule, resolver.FromAlias, resolver.FromVanity}, filter.Kind) {
		return filter, store.Errorf(store.Invalid, `the parameter "kind" must be rule, alias or vanity`)
	}
	filter.Unused, err = q.flag("unused")
	return filter, err
}
