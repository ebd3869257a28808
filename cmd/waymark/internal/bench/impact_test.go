package bench

import (
	"testing"

	"github.com/waymark/waymark/cmd/waymark/internal/workload"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
)

// A preview is a change that has yet to be saved.
type preview struct {
	name  string
	after func() *resolver.Snapshot
}

func (s site) previews(b *testing.B) []preview {
	by := func(change func(int) (string, workload.Values)) func() *resolver.Snapshot {
		return func() *resolver.Snapshot { return edited(s.snapshot, 3, change) }
	}
	moveAll := func() *resolver.Snapshot {
		editor := s.snapshot.Tree().Edit()
		must(b, editor.Move("/content", "/moved"))
		return s.snapshot.Next(editor.Commit())
	}
	return []preview{
		{"alias", by(s.aliasEdit)}, {"vanity", by(s.vanityEdit)}, {"host", by(s.ruleEdit)}, {"every-page", moveAll},
	}
}

func BenchmarkImpact(b *testing.B) {
	eachSize(b, func(b *testing.B, s site) {
		for _, preview := range s.previews(b) {
			b.Run(preview.name, func(b *testing.B) {
				var report impact.Report
				for b.Loop() {
					var err error
					report, err = impact.Compare(b.Context(), s.snapshot, preview.after(), impact.Options{MaxRows: 20})
					must(b, err)
				}
				b.ReportMetric(float64(report.Total()), "differences")
			})
		}
	})
}
