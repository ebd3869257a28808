package api

import (
	"net/http"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/usage"
)

type trafficResponse struct {
	Days          []store.TrafficDay `json:"days"`
	Sources       []usage.Source     `json:"sources"`
	TotalSources  int                `json:"totalSources"`
	NotFound      []usage.Miss       `json:"notFound"`
	TotalNotFound int                `json:"totalNotFound"`
	NextOffset    int                `json:"nextOffset,omitempty"` // while either list goes on
}

func (s *server) getTraffic(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, paging, err := readPagedQuery(r, "env", "kind", "q", "unused")
	if err != nil {
		return err
	}
	filter, err := q.trafficFilter()
	if err != nil {
		return err
	}
	snapshot := s.store.State().Snapshot
	env, err := resolverOf(snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	counted, err := s.store.Traffic()
	if err != nil {
		return err
	}
	sources := s.usage.Sources(env, counted, filter)
	return writeJSON(w, trafficResponse{
		Days:          nonNil(counted.Days),
		Sources:       paginate(paging, sources),
		TotalSources:  len(sources),
		NotFound:      usage.Misses(snapshot, paginate(paging, counted.NotFound)),
		TotalNotFound: len(counted.NotFound),
		NextOffset:    paging.nextOffset(max(len(sources), len(counted.NotFound))),
	})
}

func (q query) trafficFilter() (usage.Filter, error) {
	kind := resolver.SourceKind(q.Get("kind"))
	if !slices.Contains([]resolver.SourceKind{"", resolver.FromRule, resolver.FromAlias, resolver.FromVanity}, kind) {
		return usage.Filter{}, store.Errorf(store.Invalid, `the parameter "kind" must be rule, alias or vanity`)
	}
	unused, err := q.flag("unused")
	if err != nil {
		return usage.Filter{}, err
	}
	return usage.Filter{Kind: kind, Text: q.Get("q"), Unused: unused}, nil
}
