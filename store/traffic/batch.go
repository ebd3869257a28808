package traffic

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
)

// MaxURLLength is the most bytes in a URL that is counted by name.
const MaxURLLength = 512

// Totals are counts of requests, by how they were answered.
type Totals struct {
	Served     uint64 `json:"served"`
	Redirected uint64 `json:"redirected"`
	Missing    uint64 `json:"missing"`
}

// Sum returns the number of requests.
func (t Totals) Sum() uint64 { return t.Served + t.Redirected + t.Missing }

// Plus returns both totals together.
func (t Totals) Plus(other Totals) Totals {
	return Totals{
		Served:     t.Served + other.Served,
		Redirected: t.Redirected + other.Redirected,
		Missing:    t.Missing + other.Missing,
	}
}

// A Batch is what one gateway counted up to a time. Its JSON form is stable.
type Batch struct {
	Time        time.Time `json:"time"`
	Environment string    `json:"env"`
	Totals
	Sources []SourceHits `json:"sources,omitempty"`
	// Working and NotFound give the hits of URLs, which have no query.
	Working  map[string]uint64 `json:"working,omitempty"`
	NotFound map[string]uint64 `json:"notFound,omitempty"`
	// A Sender that may repeat itself numbers its batches from 1, and sends them in
	// order. The store skips a Number that it has had.
	Sender string `json:"sender,omitempty"`
	Number uint64 `json:"number,omitempty"`
}

// SourceHits are the hits of a rule, an alias or a vanity path.
type SourceHits struct {
	resolver.Source
	Hits uint64 `json:"hits"`
}

// merge adds a later batch of the same day, and keeps no more URLs than a counter holds.
func (b *Batch) merge(later Batch) {
	sources := make(map[resolver.Source]uint64)
	for _, s := range slices.Concat(b.Sources, later.Sources) {
		sources[s.Source] += s.Hits
	}
	b.Time = later.Time
	b.Totals = b.Plus(later.Totals)
	b.Sources = listSources(sources)
	b.Working = mostFrequent(workingCapacity, b.Working, later.Working)
	b.NotFound = mostFrequent(notFoundCapacity, b.NotFound, later.NotFound)
}

// listSources returns hits by source as a sorted list.
func listSources(hits map[resolver.Source]uint64) []SourceHits {
	var list []SourceHits
	for source, n := range hits {
		list = append(list, SourceHits{Source: source, Hits: n})
	}
	slices.SortFunc(list, func(a, b SourceHits) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), strings.Compare(a.Path, b.Path), strings.Compare(a.Text, b.Text))
	})
	return list
}

// mostFrequent adds up counts by URL, and keeps up to limit of those with the most hits.
func mostFrequent(limit int, counts ...map[string]uint64) map[string]uint64 {
	sum := make(map[string]uint64)
	for _, hits := range counts {
		for url, n := range hits {
			sum[url] += n
		}
	}
	if len(sum) > limit {
		urls := slices.SortedFunc(maps.Keys(sum), func(a, b string) int { return cmp.Compare(sum[b], sum[a]) })
		for _, url := range urls[limit:] {
			delete(sum, url)
		}
	}
	return sum
}
