package store

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/waymark/waymark/resolver"
)

const benchPages = 1_000_000

func BenchmarkImport(b *testing.B) {
	change := Change{Ops: []Op{Graft{Path: "/", Node: site(b, benchPages)}}}
	for b.Loop() {
		s, err := Open(b.TempDir(), Options{})
		must(b, err)
		_, err = s.Commit(b.Context(), change, nil)
		must(b, err)
		must(b, s.Close())
	}
}

func BenchmarkLargeStore(b *testing.B) {
	f := newFixture(b)
	f.commit("admin", Graft{Path: "/", Node: site(b, benchPages)})
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			b.StopTimer()
			must(b, f.Close())
			f.Store = nil
			runtime.GC()
			b.StartTimer()
			f.open()
		}
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		b.ReportMetric(float64(memory.HeapAlloc)/1e6, "heap-MB")
	})
	b.Run("edit", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			f.commit("author", set("/content/site-0/section-0/page-0/jcr:content", resolver.PropAlias, fmt.Sprint("neu-", i)))
		}
	})
}
