package api

import (
	"cmp"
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
	q, err := readQuery(r, "env", "kind", "q", "unused", "offset", "limit")
	if err != nil {
		return err
	}
	filter, badFilter := q.trafficFilter()
	offset, limit, badPaging := q.paging()
	if err := cmp.Or(badFilter, badPaging); err != nil {
		return err
	}
	snapshot := s.store.State().Snapshot
	site, err := snapshot.Resolver(q.Get("env"))
	if err != nil {
		return store.Errorf(store.NotFound, "%v", err)
	}
	counted, err := s.store.Traffic()
	if err != nil {
		return err
	}
	sources := usage.Sources(site, counted, filter)
	answer := trafficAnswer{
		Days:    counted.Days,
		Sources: window(sources, offset, limit), TotalSources: len(sources),
		NotFound: usage.Misses(snapshot, window(counted.NotFound, offset, limit)), TotalNotFound: len(counted.NotFound),
	}
	if max(answer.TotalSources, answer.TotalNotFound)-offset > limit {
		answer.NextOffset = offset + limit
	}
	return writeJSON(w, answer)
}

func (q query) trafficFilter() (filter usage.Filter, err error) {
	filter = usage.Filter{Kind: resolver.SourceKind(q.Get("kind")), Text: q.Get("q")}
	if !slices.Contains([]resolver.SourceKind{"", resolver.FromRule, resolver.FromAlias, resolver.FromVanity}, filter.Kind) {
		return filter, store.Errorf(store.Invalid, `the parameter "kind" must be rule, alias or vanity`)
	}
	filter.Unused, err = q.flag("unused")
	return filter, err
}

func window[T any](list []T, offset, limit int) []T {
	rest := list[min(offset, len(list)):]
	return rest[:min(limit, len(rest))]
}
