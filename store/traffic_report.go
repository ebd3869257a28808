package store

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store/traffic"
)

const daysInWeek = 7

// Traffic is what the gateways have counted.
type Traffic struct {
	Days     []TrafficDay // each day of the retention, today last
	Sources  map[resolver.Source]Use
	NotFound []URLUse // the most frequent first
}

// A TrafficDay is the requests of one day in UTC.
type TrafficDay struct {
	Date string `json:"date"` // such as 2026-03-01
	traffic.Totals
}

// A Use is how often something was asked for. The zero value means never.
type Use struct {
	Hits     uint64    `json:"hits"`     // within the retention
	WeekHits uint64    `json:"weekHits"` // today and in the six days before
	Last     time.Time `json:"last,omitzero"`
}

// A URLUse is how often a URL was asked for in one environment.
type URLUse struct {
	URL         string `json:"url"`
	Environment string `json:"env"`
	Use
}

func (r hitRecord) use(now time.Time) Use {
	return Use{
		Hits:     r.hitsInLast(traffic.RetentionDays, now),
		WeekHits: r.hitsInLast(daysInWeek, now),
		Last:     r.Last,
	}
}

// Traffic reads the counts.
func (s *Store) Traffic() (Traffic, error) {
	now := s.now().UTC()
	report := Traffic{Sources: make(map[resolver.Source]Use)}
	err := s.view(func(tx *bbolt.Tx) error {
		for daysAgo := traffic.RetentionDays - 1; daysAgo >= 0; daysAgo-- {
			key := dayKey(now.AddDate(0, 0, -daysAgo))
			totals, _, err := getRecord[traffic.Totals](tx, trafficBucket, key)
			if err != nil {
				return err
			}
			report.Days = append(report.Days, TrafficDay{Date: string(key), Totals: totals})
		}

		sources, _, err := sourceTable().read(tx, now)
		if err != nil {
			return err
		}
		for _, r := range sources {
			report.Sources[r.Source] = r.use(now)
		}

		notFound, _, err := notFoundTable().read(tx, now)
		if err != nil {
			return err
		}
		for _, r := range notFound {
			report.NotFound = append(report.NotFound, URLUse{URL: r.URL, Environment: r.Environment, Use: r.use(now)})
		}
		return nil
	})
	slices.SortFunc(report.NotFound, func(a, b URLUse) int {
		return cmp.Or(
			cmp.Compare(b.Hits, a.Hits),
			strings.Compare(a.URL, b.URL),
			strings.Compare(a.Environment, b.Environment),
		)
	})
	return report, err
}

// An observedCache holds the result of [Store.ObservedURLs] until the next batch or
// the next day. It spares a preview from reading every URL at each keystroke.
type observedCache struct {
	mutex  sync.Mutex
	readAt time.Time // zero if urls is out of date
	urls   []impact.Observed
}

func (c *observedCache) invalidate() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.readAt = time.Time{}
}

// ObservedURLs returns the URLs that worked today or in the six days before, with
// their hits in that time. The list is shared, and must not be changed.
func (s *Store) ObservedURLs() ([]impact.Observed, error) {
	now := s.now()
	cache := &s.observed
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if traffic.DaysBetween(cache.readAt, now) == 0 {
		return cache.urls, nil
	}
	var urls []impact.Observed
	err := s.view(func(tx *bbolt.Tx) error {
		return eachRecord(tx, urlHitsBucket, func(_ []byte, r hitRecord) error {
			hits := r.hitsInLast(daysInWeek, now)
			if req, err := resolver.ParseRequest(r.URL); err == nil && hits > 0 {
				urls = append(urls, impact.Observed{Environment: r.Environment, Request: req, Hits: hits})
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	cache.readAt = now
	cache.urls = urls
	return urls, nil
}
