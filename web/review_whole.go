package web

import (
	"bytes"
	"maps"
	"strconv"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/recovery"
)

// rowsField asks for the whole of an impact: a page of it by number, or "csv".
const rowsField = "rows"

func (v *visit) wantsWholeImpact() bool { return v.r.Form.Has(rowsField) }

// A rehearser makes a dry run, or hands over one that has been made.
type rehearser func() (rehearsal, error)

func (s *Server) rehearser(v *visit, change policy.Change) rehearser {
	return func() (rehearsal, error) { return s.rehearse(v, change) }
}

// showWholeImpact compares with no time limit. The page is sent as the work
// goes on, so it shows progress without script, and leaving it stops the work.
func (s *Server) showWholeImpact(v *visit, rehearse rehearser) error {
	if v.field(rowsField) == "csv" {
		return s.downloadImpact(v, rehearse)
	}
	percents := make(chan int, 100) // room for each, so that a slow reader holds nothing up
	page := views.WholeImpact{Action: v.r.URL.RequestURI(), Form: maps.Clone(v.r.PostForm), Percents: percents, Result: new(views.ImpactPage)}
	page.Form.Del(rowsField)
	go func() {
		defer close(percents)
		err := recovery.Run(func() (err error) {
			*page.Result, err = s.compareWhole(v, rehearse, reportPercents(percents))
			return err
		})
		if err != nil {
			page.Result.Problem = s.explain(v, err)
		}
	}()
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.Header().Set("X-Accel-Buffering", "no")
	_ = page.Component(v.frame).Render(v.r.Context(), v.w) // It fails only if the client has gone.
	for range percents {
		continue // The work must not outlive its request.
	}
	return nil
}

// reportPercents returns a progress function that sends each whole percentage once.
func reportPercents(percents chan<- int) func(done, total int) {
	sent := 0
	return func(done, total int) {
		if percent := 100 * done / total; percent > sent {
			sent = percent
			percents <- percent
		}
	}
}

func (s *Server) compareWhole(v *visit, rehearse rehearser, progress func(done, total int)) (views.ImpactPage, error) {
	number, _ := strconv.ParseUint(v.field(rowsField), 10, 16) // Anything else means the first page, or the last.
	pager := views.Pager{Page: max(1, int(number)), Size: impactPageSize}
	r, report, err := rehearse.compare(v, impact.Options{MaxRows: pager.Page * pager.Size, Observed: s.observedURLs(), Progress: progress})
	if err != nil {
		return views.ImpactPage{}, err
	}
	pager.Total = report.Total()
	pager.Page = min(pager.Page, max(1, (pager.Total+pager.Size-1)/pager.Size))
	shown := r.summary(report)
	shown.Rows = r.describe(report.Rows[pager.Start():pager.End()])
	return views.ImpactPage{Impact: shown, Pager: pager}, nil
}

func (rehearse rehearser) compare(v *visit, opts impact.Options) (rehearsal, impact.Report, error) {
	r, err := rehearse()
	if err != nil {
		return r, impact.Report{}, err
	}
	report, err := impact.Compare(v.r.Context(), r.Before, r.After, opts)
	return r, report, err
}

func (s *Server) downloadImpact(v *visit, rehearse rehearser) error {
	r, report, err := rehearse.compare(v, impact.Options{MaxRows: -1, Observed: s.observedURLs()})
	if err != nil {
		return err
	}
	table := [][]string{{"kind", "environment", "subject", "title", "before", "after", "check", "hits"}}
	for _, row := range r.describe(report.Rows) {
		verdict, hits := "", ""
		if row.FailsCheck {
			verdict = "fails"
		}
		if row.Hits > 0 {
			hits = strconv.FormatUint(row.Hits, 10)
		}
		table = append(table, []string{string(row.Kind), row.Environment, row.Question(), row.TitleBefore, row.Before.String(), row.After.String(), verdict, hits})
	}
	if report.Partial {
		table = append(table, []string{"partial", "", "A page has too many spellings to try them all, so there may be more.", "", "", "", "", ""})
	}
	var file bytes.Buffer
	if err := format.WriteCSV(&file, table); err != nil {
		return err
	}
	return v.download("impact.csv", csvType, &file)
}
