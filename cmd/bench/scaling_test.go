package bench

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
)

// eachCount builds a tree at a hundredth of its full size and at full size,
// which shows how its costs grow. node gives the i-th node, in its version-th
// form, and question one that concerns it.
func eachCount(b *testing.B, full int, node func(i, version int) (string, workload.Values), question func(i int) string) {
	for _, count := range []int{full / 100, full} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			build := func() *resolver.Snapshot {
				return resolver.NewSnapshot(workload.Build(new(resolver.Tree), func(put func(string, workload.Values)) {
					for i := range count {
						put(node(i, 0))
					}
				}))
			}
			b.Run("build", func(b *testing.B) {
				for b.Loop() {
					build()
				}
			})
			snapshot := build()
			r, urls := defaultResolver(b, snapshot), make([]string, count)
			for i := range urls {
				urls[i] = question(i * 7919 % count)
				if _, trace, err := r.TraceResolve(parse(b, urls[i])); err != nil || !hit(trace) {
					b.Fatalf("%s misses its node: %v\n%s", urls[i], err, trace)
				}
			}
			ask(b, "resolve", urls, resolving(r))
			edit(b, "edit", snapshot, func(i int) (string, workload.Values) { return node(i%count, i+1) })
		})
	}
}

func hit(trace resolver.Trace) bool {
	return trace[1].Source.Kind != resolver.FromSetting || trace[len(trace)-1].Kind == resolver.StepPathInfo
}

func BenchmarkAliasedSiblings(b *testing.B) {
	eachCount(b, 100_000, func(i, version int) (string, workload.Values) {
		return fmt.Sprint("/content/page-", i), workload.Values{resolver.PropAlias: resolver.Text(fmt.Sprintf("alias-%d-%d", i, version))}
	}, func(i int) string { return fmt.Sprintf("/content/alias-%d-0.html", i) })
}

func BenchmarkRedirectsOnOneHost(b *testing.B) {
	eachCount(b, 100_000, func(i, version int) (string, workload.Values) {
		values := workload.Moved(fmt.Sprintf("https://%s/new-%d.html", workload.Host(0), version))
		values[resolver.PropMatch] = resolver.Text(fmt.Sprintf(`old-%d\.html$`, i))
		return fmt.Sprint(workload.HostRule(0), "/old-", i), values
	}, func(i int) string { return fmt.Sprintf("https://%s/old-%d.html", workload.Host(0), i) })
}

func BenchmarkPatternsBeginningWithAGroup(b *testing.B) {
	eachCount(b, 1000, func(i, version int) (string, workload.Values) {
		values := workload.Serve(fmt.Sprint(workload.Root(i), version, "/"))
		values[resolver.PropMatch] = resolver.Text(fmt.Sprintf(`(http|https)/%s.\d+/`, workload.Host(i)))
		return fmt.Sprint("/etc/map/site-", i), values
	}, func(i int) string { return "https://" + workload.Host(i) + "/page.html" })
}

func BenchmarkOneVanityPathOnEveryHost(b *testing.B) {
	eachCount(b, 1000, func(i, version int) (string, workload.Values) {
		return workload.Root(i) + "/jobs", workload.Values{
			resolver.PropVanityPath:  resolver.Text("https://" + workload.Host(i) + ":443/jobs"),
			resolver.PropVanityOrder: resolver.Long(int64(version)),
		}
	}, func(i int) string { return "https://" + workload.Host(i) + "/jobs" })
}

func BenchmarkThirtyLevelsOfAliases(b *testing.B) {
	path := strings.Repeat("/name", 30)
	tree := workload.Build(new(resolver.Tree), func(put func(string, workload.Values)) {
		for end := len("/name"); end <= len(path); end += len("/name") {
			put(path[:end], workload.Values{resolver.PropAlias: resolver.Texts("one", "two")})
		}
	})
	for _, levels := range []int{1, 25} {
		settings := resolver.ReadSettings(resolver.Props{})
		settings.Mappings = []string{strings.Repeat("/name", levels) + "/</"}
		ask(b, fmt.Sprintf("link-by-a-rule-for-%d-levels", levels), []string{path}, linking(resolver.New(tree, settings)))
	}
}

func BenchmarkTenEnvironments(b *testing.B) {
	s := newSite(b, workload.Large)
	tree := workload.Build(s.snapshot.Tree(), func(put func(string, workload.Values)) {
		for i := range 9 {
			put(fmt.Sprint(resolver.EnvironmentsPath, "/stage-", i), nil)
		}
	})
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			resolver.NewSnapshot(tree)
		}
	})
	snapshot := resolver.NewSnapshot(tree)
	ask(b, "resolve", s.urls, resolving(defaultResolver(b, snapshot)))
	edit(b, "alias-edit", snapshot, s.aliasEdit)
	edit(b, "rule-edit", snapshot, s.ruleEdit)
}
