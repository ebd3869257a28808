package bench

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
)

func BenchmarkEngine(b *testing.B) {
	eachSize(b, func(b *testing.B, s site) {
		b.Run("resolve", func(b *testing.B) {
			requests := s.requests(b)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				_, err := s.resolver.Resolve(requests[i%len(requests)])
				must(b, err)
			}
		})
		ask(b, "parse-and-resolve", s.urls, resolving(s.resolver))
		ask(b, "scan", s.urls, scanning(b, s.resolver))
		ask(b, "link", s.paths, linking(s.resolver))
		ask(b, "trace", s.urls, func(url string) error {
			_, _, err := s.resolver.TraceResolve(parse(b, url))
			return err
		})
		edit(b, "alias-edit", s.snapshot, s.aliasEdit)
		edit(b, "vanity-edit", s.snapshot, s.vanityEdit)
		edit(b, "rule-edit", s.snapshot, s.ruleEdit)
	})
}

func (s site) aliasEdit(i int) (string, workload.Values) {
	return workload.Page(i%s.Sites, i%1000), workload.Values{resolver.PropAlias: resolver.Text(fmt.Sprint("alias-", i))}
}

func (s site) vanityEdit(i int) (string, workload.Values) {
	return workload.Page(i%s.Sites, i%1000), workload.Values{resolver.PropVanityPath: resolver.Text(fmt.Sprint("/offer-", i))}
}

func (s site) ruleEdit(i int) (string, workload.Values) {
	return workload.HostRule(i % s.Sites), workload.Serve(fmt.Sprint("/content/elsewhere-", i))
}

// scanning is the plain way to find a URL's rule: try the sorted table's
// patterns one after another. It stops there, with no vanity paths and no
// look-up, so it does less than the engine does.
func scanning(tb testing.TB, r *resolver.Resolver) func(string) error {
	var table []*regexp.Regexp
	for _, entry := range r.Incoming() {
		if entry.Source.Kind != resolver.FromVanity {
			table = append(table, regexp.MustCompile(entry.Pattern))
		}
	}
	return func(url string) error {
		req := parse(tb, url)
		lookupKey := fmt.Sprintf("%s/%s.%d%s", req.Scheme, req.Host, req.Port, req.Path)
		for _, pattern := range table {
			if pattern.MatchString(lookupKey) {
				return nil
			}
		}
		return fmt.Errorf("no rule matches %s", url)
	}
}

func TestWorkloadAsksWhatItClaims(t *testing.T) {
	s := newSite(t, workload.Small)
	percent := map[resolver.Kind]float64{}
	for _, url := range s.urls {
		result, err := s.resolver.Resolve(parse(t, url))
		must(t, err)
		percent[result.Kind] += 100 / float64(len(s.urls))
	}
	for kind, want := range map[resolver.Kind]float64{resolver.Found: 80, resolver.Redirect: 10, resolver.Missing: 10} {
		if got := percent[kind]; got < want-1 || got > want+1 {
			t.Errorf("%.1f%% of the URLs are %s, want about %.0f%%", got, kind, want)
		}
	}
}
