package store

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/traffic"
)

func countedRule() resolver.Source {
	return resolver.Source{Kind: resolver.FromRule, Path: "/etc/map/https/shop.test.443"}
}

// batchOf returns a batch with as many hits of a page as of a missing one.
func batchOf(when time.Time, hits uint64) traffic.Batch {
	return traffic.Batch{
		Time: when, Environment: "default", Totals: traffic.Totals{Served: hits, Missing: hits},
		Sources: []traffic.SourceHits{{Source: countedRule(), Hits: hits}},
		Working: map[string]uint64{"https://shop.test/a": hits}, NotFound: map[string]uint64{"https://shop.test/b": hits},
	}
}

func (f *fixture) counted() Traffic {
	f.t.Helper()
	counted, err := f.Traffic()
	must(f.t, err)
	return counted
}

func (f *fixture) wantObservedHits(want ...uint64) {
	f.t.Helper()
	observed, err := f.ObservedURLs()
	must(f.t, err)
	var got []uint64
	for _, url := range observed {
		got = append(got, url.Hits)
	}
	if !slices.Equal(got, want) {
		f.t.Errorf("observed URLs have %v hits, want %v", got, want)
	}
}

func (f *fixture) wantTrafficRecords(want ...int) {
	f.t.Helper()
	var got []int
	must(f.t, f.view(func(tx *bbolt.Tx) error {
		for _, b := range []bucket{trafficBucket, sourceHitsBucket, urlHitsBucket, notFoundBucket} {
			got = append(got, b.in(tx).Stats().KeyN)
		}
		return nil
	}))
	if !slices.Equal(got, want) {
		f.t.Errorf("days, sources, URLs and 404s number %v, want %v", got, want)
	}
}

func TestTrafficAddsUpByDayInAnyOrder(t *testing.T) {
	f := newFixture(t)
	for i, daysAgo := range []int{6, 0, 7, 29, 30, -3} {
		must(t, f.AddTraffic(batchOf(f.clock.AddDate(0, 0, -daysAgo), 1<<i)))
	}
	f.reopen()
	use := Use{Hits: 1 + 2 + 4 + 8 + 32, WeekHits: 1 + 2 + 32, Last: f.clock}
	got := f.counted()
	got.Days = []TrafficDay{got.Days[0], got.Days[28], got.Days[29]}
	want := Traffic{
		Days:     []TrafficDay{{"2029-12-04", traffic.Totals{Served: 8, Missing: 8}}, {Date: "2030-01-01"}, {"2030-01-02", traffic.Totals{Served: 34, Missing: 34}}},
		Sources:  map[resolver.Source]Use{countedRule(): use},
		NotFound: []URLUse{{"https://shop.test/b", "default", use}},
	}
	if diff := cmp.Diff(want, got); diff != "" || f.State().Revision != 0 {
		t.Errorf("at revision %d (-want +got):\n%s", f.State().Revision, diff)
	}
	f.wantObservedHits(35)
	must(t, f.AddTraffic(batchOf(f.clock, 100)))
	f.wantObservedHits(135)
	f.clock = f.clock.AddDate(0, 0, 1)
	f.wantObservedHits(134)
}

func TestTrafficExpires(t *testing.T) {
	f := newFixture(t)
	first := f.clock
	must(t, f.AddTraffic(batchOf(first, 5)))
	visitAfter := func(days int) {
		f.clock = first.AddDate(0, 0, days)
		must(t, f.AddTraffic(traffic.Batch{Time: f.clock, Totals: traffic.Totals{Served: 1}}))
	}
	visitAfter(traffic.RetentionDays - 1)
	f.wantTrafficRecords(2, 1, 1, 1)
	f.wantObservedHits()
	visitAfter(traffic.RetentionDays)
	f.wantTrafficRecords(2, 1, 0, 0)
	if got := f.counted().Sources[countedRule()]; got != (Use{Last: first}) {
		t.Errorf("the rule has %+v, want only its last use", got)
	}
	visitAfter(LastUseDays)
	f.wantTrafficRecords(1, 0, 0, 0)
}

func TestAFullTableKeepsTheFrequentAndAdmitsTheNew(t *testing.T) {
	f := newFixture(t)
	must(t, f.AddTraffic(batchOf(f.clock, 50)))
	add := func(urls map[string]uint64) {
		f.clock = f.clock.Add(traffic.FlushInterval)
		must(t, f.AddTraffic(traffic.Batch{Time: f.clock, Totals: traffic.Totals{Missing: 1}, NotFound: urls}))
	}
	for round := range 3 {
		guesses := map[string]uint64{}
		for i := range MaxNotFoundURLs {
			guesses[fmt.Sprintf("https://shop.test/%d-%d", round, i)] = 2
		}
		add(guesses)
	}
	for range 3 {
		add(map[string]uint64{"https://shop.test/new": 1})
	}
	f.wantTrafficRecords(1, 1, 1, MaxNotFoundURLs)
	if top := f.counted().NotFound[:2]; top[0].Hits != 50 || top[1].Hits != 3 || top[1].URL != "https://shop.test/new" {
		t.Errorf("the most frequent are %+v", top)
	}
}

func TestABatchWithAQueryIsRefusedWhole(t *testing.T) {
	f := newFixture(t)
	batch := batchOf(f.clock, 1)
	batch.NotFound["https://shop.test/c?user=secret"] = 1
	if err := f.AddTraffic(batch); KindOf(err) != Invalid {
		t.Errorf("got %v, want an error", err)
	}
	f.wantTrafficRecords(0, 0, 0, 0)
}

func TestTrafficThatIsNotTextExpiresToo(t *testing.T) {
	f := newFixture(t)
	batch := batchOf(f.clock, 1)
	batch.Sources[0].Text, batch.NotFound = "\xff", map[string]uint64{"https://\xff.test/": 1}
	must(t, f.AddTraffic(batch))
	must(t, f.Verify())
	f.clock = f.clock.AddDate(0, 0, LastUseDays)
	must(t, f.AddTraffic(batchOf(f.clock, 1)))
	f.wantTrafficRecords(1, 1, 1, 1)
}

func TestVerifyFindsDamagedTraffic(t *testing.T) {
	f := newFixture(t)
	for _, b := range []bucket{trafficBucket, sourceHitsBucket, urlHitsBucket, notFoundBucket} {
		must(t, f.update(func(tx *bbolt.Tx) error { return b.in(tx).Put([]byte("x"), []byte("{}")) }))
		if f.Verify() == nil {
			t.Errorf("a stray record in %s passes", b)
		}
		must(t, f.update(func(tx *bbolt.Tx) error { return b.in(tx).Delete([]byte("x")) }))
	}
}
