package preview

import (
	"maps"
	"strconv"
	"sync"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/recovery"
)

const (
	// rowsField asks for the full preview. It holds a page's number, or "csv".
	rowsField   = "rows"
	rowsPerPage = 200
)

// A DryRunFunc makes a dry run, or hands over one that has been made.
type DryRunFunc func() (DryRun, error)

// WantsFull reports whether the button that was pressed asks for the full preview.
func WantsFull(r *console.Request) bool { return r.Form.Has(rowsField) }

// ShowFull answers with the full preview of a change: a page of its rows, or all
// of them as CSV. It has no timeout.
func (p *Previewer) ShowFull(r *console.Request, change policy.Change) error {
	return p.ShowFullOf(r, func() (DryRun, error) { return p.DryRun(r, change) })
}

// ShowFullOf is [Previewer.ShowFull] for a dry run that the caller provides.
//
// The page is sent while the work goes on. So it shows progress without script,
// and leaving it stops the work.
func (p *Previewer) ShowFullOf(r *console.Request, dryRun DryRunFunc) error {
	if r.Field(rowsField) == "csv" {
		return p.downloadCSV(r, dryRun)
	}
	percents := make(chan int, 100) // There is room for each, so that a slow client holds nothing up.
	page := views.WholeImpact{
		Action:   r.URL.RequestURI(),
		Form:     maps.Clone(r.PostForm),
		Percents: percents,
		Result:   new(views.ImpactPage),
	}
	page.Form.Del(rowsField)

	var work sync.WaitGroup
	defer work.Wait() // The work must not outlive its request.
	work.Go(func() {
		defer close(percents) // That tells the view to draw the result.
		err := recovery.Run(func() (err error) {
			*page.Result, err = p.comparePage(r, dryRun, percents)
			return err
		})
		if err != nil {
			page.Result.Problem = ErrorText(r, err)
		}
	})

	r.Writer.Header().Set("Content-Type", console.HTMLType)
	r.Writer.Header().Set("X-Accel-Buffering", "no")          // Otherwise nginx holds the progress back.
	_ = page.Component(r.Frame).Render(r.Context(), r.Writer) // It fails only if the client has gone.
	return nil
}

// sendPercents returns a progress function that sends each whole percentage once.
func sendPercents(percents chan<- int) func(done, total int) {
	sent := 0
	return func(done, total int) {
		if percent := 100 * done / total; percent > sent {
			sent = percent
			percents <- percent
		}
	}
}

// comparePage compares everything, and returns the page of rows that the request
// asks for. It sends its progress to percents.
func (p *Previewer) comparePage(r *console.Request, dryRun DryRunFunc, percents chan<- int) (views.ImpactPage, error) {
	run, err := dryRun()
	if err != nil {
		return views.ImpactPage{}, err
	}
	// Text that is no number gives 0, and too large a number gives the largest.
	number, _ := strconv.ParseUint(r.Field(rowsField), 10, 16)
	asked := max(1, int(number))
	options := p.compareOptions(r, asked*rowsPerPage)
	options.Progress = sendPercents(percents)
	report, err := impact.Compare(r.Context(), run.Before, run.After, options)
	if err != nil {
		return views.ImpactPage{}, err
	}
	page := views.ImpactPage{
		Impact: run.summary(report),
		Pager:  console.NearestPage(asked, report.Total(), rowsPerPage),
	}
	page.Impact.Rows = run.describeRows(console.OnPage(report.Rows, page.Pager))
	if page.Pager.Page == 1 {
		page.Impact.RestoredRows = run.describeRows(report.RestoredRows[:min(len(report.RestoredRows), rowsPerPage)])
	}
	return page, nil
}
