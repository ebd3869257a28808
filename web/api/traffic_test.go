package api

import (
	"net/http"
	"testing"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/traffic"
	"github.com/waymark/waymark/web/internal/usage"
)

func TestTraffic(t *testing.T) {
	f, now := newFixture(t), time.Now().UTC()
	alias := resolver.Source{Kind: resolver.FromAlias, Path: "/content/en/about", Text: "company"}
	must(t, f.store.AddTraffic(traffic.Batch{
		Time: now, Environment: "default", Totals: traffic.Totals{Served: 4200, Missing: 3},
		Sources: []traffic.SourceHits{{Source: alias, Hits: 4200}},
		Working: map[string]uint64{"https://www.example.com/company.html": 4200}, NotFound: map[string]uint64{"https://www.example.com/compny": 3},
	}))
	got := decode[trafficResponse](t, f.call("viewer", "GET /api/v1/traffic?limit=1", ""))
	equal(t, "days and next offset", []int{len(got.Days), got.NextOffset}, []int{traffic.RetentionDays, 1})
	equal(t, "sources", got.Sources, []usage.Source{{Source: alias, Use: store.Use{Hits: 4200, WeekHits: 4200, Last: now}}})
	equal(t, "404s", got.NotFound, []usage.Miss{{
		URLUse: store.URLUse{URL: "https://www.example.com/compny", Environment: "default", Use: store.Use{Hits: 3, WeekHits: 3, Last: now}},
		Now:    resolver.Missing, Suggestion: "/content/en/about",
	}})
	got = decode[trafficResponse](t, f.call("viewer", "GET /api/v1/traffic?kind=rule&unused=true&q=OLD", ""))
	equal(t, "unused", got.Sources, []usage.Source{{Source: resolver.Source{Kind: resolver.FromRule, Path: "/etc/map/http/old.example.com.80"}}})
	f.wantProblem(f.call("viewer", "GET /api/v1/traffic?kind=page", ""), http.StatusUnprocessableEntity, "rule, alias or vanity")

	change := decode[struct{ Impact impactReport }](t, f.call("admin", "POST /api/v1/changes", `{"dryRun":true,"ops":[{"op":"delete","path":"/content/en/about"}]}`))
	equal(t, "hits", []uint64{change.Impact.BrokenHits, change.Impact.Rows[0].Hits}, []uint64{4200, 4200})
}
