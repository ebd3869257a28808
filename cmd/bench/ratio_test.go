package bench

import (
	"testing"
	"time"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
)

// BenchmarkLargeAgainstSmall lets the two workloads take turns, so that a busy machine
// slows both alike. The medians count.
func BenchmarkLargeAgainstSmall(b *testing.B) {
	small := newSite(b, workload.Small)
	large := newSite(b, workload.Large)
	b.Run("resolve", func(b *testing.B) { takeTurns(b, small.resolveAll(b), large.resolveAll(b)) })
	b.Run("link", func(b *testing.B) { takeTurns(b, small.linkAll(b), large.linkAll(b)) })
}

// A round asks each of a workload's questions once, and returns their number.
type round func() int

func (s site) resolveAll(b *testing.B) round {
	requests := s.requests(b)
	return func() int {
		for _, req := range requests {
			_, err := s.resolver.Resolve(req)
			must(b, err)
		}
		return len(requests)
	}
}

func (s site) linkAll(b *testing.B) round {
	return func() int {
		for _, path := range s.paths {
			_, err := s.resolver.Link(path, resolver.Request{})
			must(b, err)
		}
		return len(s.paths)
	}
}

func takeTurns(b *testing.B, small, large round) {
	var smallTimes, largeTimes []float64
	for b.Loop() {
		smallTimes = append(smallTimes, nanosecondsEach(small))
		largeTimes = append(largeTimes, nanosecondsEach(large))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(smallTimes), "small-ns")
	b.ReportMetric(median(largeTimes), "large-ns")
	b.ReportMetric(median(largeTimes)/median(smallTimes), "times")
}

// nanosecondsEach times a second round, since the other workload has had the caches.
func nanosecondsEach(ask round) float64 {
	ask()
	start := time.Now()
	questions := ask()
	return float64(time.Since(start).Nanoseconds()) / float64(questions)
}
