package traffic

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
)

const (
	shopRule = "/etc/map/https/shop.test.443"
	hopRule  = "/etc/map/https/inner.test.443"
	oldRule  = "/etc/map/https/old.test.443"
)

func noon() time.Time { return time.Date(2030, 1, 2, 12, 0, 0, 0, time.UTC) }

// A shop is a small site with a counter.
type shop struct {
	*Counter
	t    testing.TB
	site *resolver.Resolver
}

func newShop(t testing.TB) shop {
	t.Helper()
	tree, err := resolver.ParseTree([]byte(`{
		"etc": {"map": {"https": {
			"shop.test.443": {"sling:internalRedirect": "/content"},
			"inner.test.443": {"sling:internalRedirect": "https://shop.test"},
			"old.test.443": {"sling:redirect": "https://shop.test"}}}},
		"content": {
			"visit": {"sling:alias": "besuch", "hours": {"jcr:content": {"sling:alias": "zeiten"}}},
			"sale": {"sling:vanityPath": "https://shop.test:443/summer"}}}`))
	if err != nil {
		t.Fatal(err)
	}
	return shop{NewCounter(), t, resolver.New(tree, resolver.ReadSettings(resolver.Props{}))}
}

func (s shop) ask(url string) (resolver.Request, resolver.Result) {
	req, badURL := resolver.ParseRequest(url)
	result, badRule := s.site.Resolve(req)
	if err := errors.Join(badURL, badRule); err != nil {
		s.t.Error(err)
	}
	return req, result
}

func (s shop) request(times int, url string) {
	req, result := s.ask(url)
	for range times {
		s.Observe(req, result)
	}
}

// batch drains the counter at noon.
func (s shop) batch(r *resolver.Resolver) Batch {
	batch, err := s.drain(r, noon())
	if err != nil {
		s.t.Error(err)
	}
	return batch
}

func (s shop) flusher(deliver func(Batch) error) *Flusher {
	return &Flusher{Counter: s.Counter, Site: func() *resolver.Resolver { return s.site }, Deliver: deliver}
}

func hitsOf(kind resolver.SourceKind, path, text string, hits uint64) SourceHits {
	return SourceHits{resolver.Source{Kind: kind, Path: path, Text: text}, hits}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestABatchNamesWhatWasUsedAndNothingPrivate(t *testing.T) {
	s := newShop(t)
	s.request(3, "https://shop.test/besuch/zeiten.html?user=secret")
	s.request(1, "https://shop.test/besuch/zeiten.html;jsessionid=secret")
	s.request(5, "https://shop.test/visit/hours.html")
	s.request(7, "https://inner.test/besuch.html")
	s.request(2, "https://shop.test/summer")
	s.request(6, "https://old.test/a%20b")
	s.request(9, "https://shop.test/besuch/nothing?token=secret")

	var got Batch
	data, err := json.Marshal(s.batch(s.site))
	if err := errors.Join(err, json.Unmarshal(data, &got)); err != nil {
		t.Fatal(err)
	}
	equal(t, "batch", got, Batch{
		Time: noon(), Environment: s.site.Name(), Totals: Totals{Served: 18, Redirected: 6, Missing: 9},
		Sources: []SourceHits{
			hitsOf(resolver.FromAlias, "/content/visit", "besuch", 11),
			hitsOf(resolver.FromAlias, "/content/visit/hours", "zeiten", 4),
			hitsOf(resolver.FromRule, hopRule, "", 7),
			hitsOf(resolver.FromRule, oldRule, "", 6),
			hitsOf(resolver.FromRule, shopRule, "", 25),
			hitsOf(resolver.FromVanity, "/content/sale", "https://shop.test:443/summer", 2),
		},
		Working: map[string]uint64{
			"https://shop.test/besuch/zeiten.html": 4, "https://shop.test/visit/hours.html": 5,
			"https://inner.test/besuch.html": 7, "https://shop.test/summer": 2, "https://old.test/a%20b": 6,
		},
		NotFound: map[string]uint64{"https://shop.test/besuch/nothing": 9},
	})
	equal(t, "requests left", s.batch(nil).Sum(), 0)
}

func TestACrawlerPushesOutNothingThatMatters(t *testing.T) {
	s := newShop(t)
	s.request(1, "https://shop.test/sale.html")
	s.request(3, "https://shop.test/early")
	const guesses = 20 * notFoundCapacity
	for i := range guesses {
		s.request(1, fmt.Sprintf("https://shop.test/guess-%d", i))
		if i == guesses/2 {
			s.request(4, "https://shop.test/late")
		}
	}
	long, encoded := "https://shop.test/"+strings.Repeat("x", 8000), "https://shop.test/"+strings.Repeat("%20", 300)
	s.request(5, long)
	s.request(5, encoded)

	got := s.batch(s.site)
	equal(t, "totals", got.Totals, Totals{Served: 1, Missing: guesses + 17})
	equal(t, "sources", got.Sources, []SourceHits{hitsOf(resolver.FromRule, shopRule, "", guesses+18)})
	equal(t, "working", got.Working, map[string]uint64{"https://shop.test/sale.html": 1})
	equal(t, "404s", []uint64{got.NotFound["https://shop.test/early"], got.NotFound["https://shop.test/late"], got.NotFound[long], got.NotFound[encoded]}, []uint64{3, 4, 0, 0})
	equal(t, "within the capacity", len(got.NotFound) <= notFoundCapacity, true)
}

func TestNoHitIsLostToADrainOrAnEviction(t *testing.T) {
	s := newShop(t)
	const clients, rounds = 4, 10_000
	var busy sync.WaitGroup
	for client := range clients {
		busy.Go(func() {
			for i := range rounds {
				s.request(5, "https://shop.test/sale.html")
				s.request(1, fmt.Sprintf("https://shop.test/%d-%d", client, i))
			}
		})
	}
	var got Totals
	for range 50 {
		got = got.Plus(s.batch(s.site).Totals)
	}
	busy.Wait()
	equal(t, "totals", got.Plus(s.batch(s.site).Totals), Totals{Served: 5 * clients * rounds, Missing: clients * rounds})
}

func TestAKnownURLCostsNoAllocation(t *testing.T) {
	s := newShop(t)
	for _, url := range []string{"https://shop.test/besuch.html", "https://old.test/a?b", "https://shop.test/none;v=1"} {
		req, result := s.ask(url)
		equal(t, url, testing.AllocsPerRun(100, func() { s.Observe(req, result) }), 0)
	}
}

func TestAFailedFlushLosesNothingAndKeepsItsDay(t *testing.T) {
	s, clock, failure := newShop(t), noon(), errors.New("the disk is full")
	var delivered []string
	f := s.flusher(func(b Batch) error {
		if failure == nil {
			delivered = append(delivered, fmt.Sprint(b.Time.Day(), b.Totals, b.Sources[0].Hits, b.Working))
		}
		return failure
	})
	f.Now = func() time.Time { return clock }
	for _, wait := range []time.Duration{0, time.Hour, 24 * time.Hour} {
		clock = clock.Add(wait)
		s.request(2, "https://old.test/a")
		equal(t, "the failure is told", errors.Is(f.Flush(), failure), true)
	}
	failure = nil
	equal(t, "error", errors.Join(f.Flush(), f.Flush()), nil)
	equal(t, "batches", delivered, []string{"2 {0 4 0} 4 map[https://old.test/a:4]", "3 {0 2 0} 2 map[https://old.test/a:2]"})
}

func TestWhatWaitsIsBounded(t *testing.T) {
	s, clock := newShop(t), noon()
	f := s.flusher(func(Batch) error { return errors.ErrUnsupported })
	f.Now = func() time.Time { return clock }
	for range 2 * RetentionDays {
		clock = clock.AddDate(0, 0, 1)
		s.request(1, "https://old.test/a")
		_ = f.Flush()
	}
	for i := range 4 * notFoundCapacity {
		if s.request(1, fmt.Sprint("https://shop.test/", i)); (i+1)%notFoundCapacity == 0 {
			_ = f.Flush()
		}
	}
	equal(t, "batches and URLs", []int{len(f.waiting), len(f.waiting[len(f.waiting)-1].NotFound)}, []int{RetentionDays, notFoundCapacity})
}

func TestRunFlushesAtIntervalsAndAtItsEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newShop(t)
		var delivered []uint64
		f := s.flusher(func(b Batch) error {
			delivered = append(delivered, b.Sum())
			return nil
		})
		ctx, stop := context.WithCancel(t.Context())
		go func() {
			s.request(2, "https://old.test/a")
			time.Sleep(2*FlushInterval + time.Second)
			s.request(3, "https://old.test/a")
			stop()
		}()
		equal(t, "error", f.Run(ctx, slog.Default()), nil)
		equal(t, "batches", delivered, []uint64{2, 3})
	})
}

// BenchmarkObserve has every core ask for the same URLs; one URL is the worst case.
func BenchmarkObserve(b *testing.B) {
	for name, count := range map[string]int{"one": 1, "thousand": 1 << 10, "crawler": 1 << 16} {
		b.Run(name, func(b *testing.B) {
			s := newShop(b)
			requests := make([]resolver.Request, count)
			var result resolver.Result
			for i := range requests {
				requests[i], result = s.ask(fmt.Sprintf("https://old.test/products/garden/chair-%d.html", i))
			}
			b.ReportAllocs()
			b.ResetTimer()
			b.RunParallel(func(pb *testing.PB) {
				for i := 0; pb.Next(); i++ {
					s.Observe(requests[i&(count-1)], result)
				}
			})
		})
	}
}
