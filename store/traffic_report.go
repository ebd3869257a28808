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

const weekDays = 7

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

// A URLUse is the use of a URL.
type URLUse struct {
	URL         string `json:"url"`
	Environment string `json:"env"`
	Use
}

func (u usage) use(now time.Time) Use {
	return Use{Hits: u.hits(now, traffic.RetentionDays), WeekHits: u.hits(now, weekDays), Last: u.Last}
}

// Traffic reads the counts.
func (s *Store) Traffic() (Traffic, error) {
	now := s.now().UTC()
	sources, _, notFound := usageTables()
	t := Traffic{Sources: make(map[resolver.Source]Use)}
	err := s.view(func(tx *bbolt.Tx) error {
		for day := range traffic.RetentionDays {
			key := dayKey(now.AddDate(0, 0, day+1-traffic.RetentionDays))
			totals, err := readTotals(tx, key)
			if err != nil {
				return err
			}
			t.Days = append(t.Days, TrafficDay{string(key), totals})
		}
		used, _, err := sources.read(tx, now)
		if err != nil {
			return err
		}
		for _, u := range used {
			t.Sources[u.Source] = u.use(now)
		}
		missed, _, err := notFound.read(tx, now)
		for _, u := range missed {
			t.NotFound = append(t.NotFound, URLUse{u.URL, u.Environment, u.use(now)})
		}
		return err
	})
	slices.SortFunc(t.NotFound, func(a, b URLUse) int {
		return cmp.Or(cmp.Compare(b.Hits, a.Hits), strings.Compare(a.URL, b.URL), strings.Compare(a.Environment, b.Environment))
	})
	return t, err
}

// observedCache spares a preview from reading every URL at each keystroke.
type observedCache struct {
	mutex sync.Mutex
	read  time.Time // zero if urls is out of date
	urls  []impact.Observed
}

func (c *observedCache) forget() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.read = time.Time{}
}

// ObservedURLs returns the URLs that worked today or in the six days before, with
// their hits in that time. The list is shared, and must not be changed.
func (s *Store) ObservedURLs() ([]impact.Observed, error) {
	now, cache := s.now(), &s.observed
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if traffic.DaysBetween(cache.read, now) == 0 {
		return cache.urls, nil
	}
	var urls []impact.Observed
	err := s.view(func(tx *bbolt.Tx) error {
		return eachRecord(tx, urlHitsBucket, func(_ []byte, u usage) error {
			req, err := resolver.ParseRequest(u.URL)
			if hits := u.hits(now, weekDays); err == nil && hits > 0 {
				urls = append(urls, impact.Observed{Environment: u.Environment, Request: req, Hits: hits})
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	cache.read, cache.urls = now, urls
	return urls, nil
}
