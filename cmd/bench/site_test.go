package bench

import (
	"runtime"
	"testing"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
)

// A site is a workload that is ready to be asked.
type site struct {
	workload.Size
	snapshot    *resolver.Snapshot
	resolver    *resolver.Resolver
	urls, paths []string
}

func newSite(tb testing.TB, size workload.Size) site {
	s := site{Size: size, snapshot: resolver.NewSnapshot(size.Tree())}
	s.resolver = defaultResolver(tb, s.snapshot)
	s.urls, s.paths = size.Questions()
	runtime.GC()
	return s
}

// eachSize builds one workload at a time, and only if it is asked for.
func eachSize(b *testing.B, run func(*testing.B, site)) {
	for _, size := range []workload.Size{workload.Small, workload.Medium, workload.Large} {
		b.Run(size.Name, func(b *testing.B) { run(b, newSite(b, size)) })
	}
}

func defaultResolver(tb testing.TB, snapshot *resolver.Snapshot) *resolver.Resolver {
	r, err := snapshot.Resolver("")
	must(tb, err)
	return r
}

func must(tb testing.TB, err error) {
	if err != nil {
		tb.Helper()
		tb.Fatal(err)
	}
}

func parse(tb testing.TB, url string) resolver.Request {
	req, err := resolver.ParseRequest(url)
	must(tb, err)
	return req
}

func (s site) requests(tb testing.TB) []resolver.Request {
	requests := make([]resolver.Request, len(s.urls))
	for i, url := range s.urls {
		requests[i] = parse(tb, url)
	}
	return requests
}

// ask times one question after another, round and round.
func ask(b *testing.B, name string, questions []string, answer func(question string) error) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for i := 0; b.Loop(); i++ {
			must(b, answer(questions[i%len(questions)]))
		}
	})
}

// resolving answers from the text of a URL, so its parsing is timed too.
func resolving(r *resolver.Resolver) func(string) error {
	return func(url string) error {
		req, err := resolver.ParseRequest(url)
		if err == nil {
			_, err = r.Resolve(req)
		}
		return err
	}
}

func linking(r *resolver.Resolver) func(string) error {
	return func(path string) error {
		_, err := r.Link(path, resolver.Request{})
		return err
	}
}

// edit times a change to one node, up to the next snapshot.
func edit(b *testing.B, name string, snapshot *resolver.Snapshot, change func(i int) (string, workload.Values)) {
	b.Run(name, func(b *testing.B) {
		for i, current := 0, snapshot; b.Loop(); i++ {
			current = edited(current, i, change)
		}
	})
}

func edited(snapshot *resolver.Snapshot, i int, change func(int) (string, workload.Values)) *resolver.Snapshot {
	return snapshot.Next(workload.Build(snapshot.Tree(), func(put func(string, workload.Values)) { put(change(i)) }))
}
