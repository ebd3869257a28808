package bench

import (
	"testing"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/resolver/lint"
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

// BenchmarkPreview times an edit with its impact and the findings that it changes.
func BenchmarkPreview(b *testing.B) {
	eachSize(b, func(b *testing.B, s site) {
		b.Run("full-lint", func(b *testing.B) {
			for b.Loop() {
				_, err := lint.Run(b.Context(), s.resolver)
				must(b, err)
			}
		})
		for _, preview := range s.previews(b) {
			b.Run(preview.name, func(b *testing.B) {
				var report impact.Report
				for b.Loop() {
					report = previewImpact(b, s.snapshot, preview.after())
				}
				b.ReportMetric(float64(report.Total()), "differences")
			})
		}
		// A saved site has yet to learn what its rules and vanity paths depend on.
		b.Run("alias-after-a-save", func(b *testing.B) {
			for b.Loop() {
				saved := edited(s.snapshot, 4, s.vanityEdit)
				previewImpact(b, saved, edited(saved, 3, s.aliasEdit))
			}
		})
	})
}

func previewImpact(b *testing.B, before, after *resolver.Snapshot) impact.Report {
	_, err := lint.Compare(b.Context(), before, after)
	must(b, err)
	report, err := impact.Compare(b.Context(), before, after, impact.Options{MaxRows: 20})
	must(b, err)
	return report
}

func TestWorkloadsHaveNoErrors(t *testing.T) {
	for _, size := range []workload.Size{workload.Small, workload.Medium} {
		if testing.Short() && size != workload.Small {
			continue
		}
		findings, err := lint.Run(t.Context(), newSite(t, size).resolver)
		must(t, err)
		// Their redirects from http are open, and their asset folders absent.
		for _, f := range findings {
			if f.Code != lint.OpenRedirect && f.Code != lint.DeadTarget {
				t.Fatalf("%s: %+v", size.Name, f)
			}
		}
	}
}
