package preview

import (
	"io"
	"iter"
	"strconv"

	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/console"
)

// downloadCSV answers with every row of a change's impact.
func (p *Previewer) downloadCSV(r *console.Request, dryRun DryRunFunc) error {
	run, err := dryRun()
	if err != nil {
		return err
	}
	report, err := impact.Compare(r.Context(), run.Before, run.After, p.compareOptions(r, -1))
	if err != nil {
		return err
	}
	return r.StreamDownload("impact.csv", console.CSVType, func(w io.Writer) error {
		return format.StreamCSV(w, run.csvRecords(report))
	})
}

// csvRecords yields a header, a record for each row, and a last one if the report is partial.
func (run DryRun) csvRecords(report impact.Report) iter.Seq[[]string] {
	header := []string{"kind", "environment", "subject", "title", "before", "after", "check", "hits"}
	failing := run.failingQuestions()
	return func(yield func([]string) bool) {
		if !yield(header) {
			return
		}
		for _, rows := range [][]impact.Row{report.Rows, report.RestoredRows} {
			for _, row := range rows {
				if !yield(run.csvRecord(row, failing[questionOf(row)])) {
					return
				}
			}
		}
		if report.Partial {
			const note = "A page has too many variants to try them all, so there may be more."
			yield([]string{"partial", "", note, "", "", "", "", ""})
		}
	}
}

func (run DryRun) csvRecord(row impact.Row, failsCheck bool) []string {
	var verdict, hits string
	if failsCheck {
		verdict = "fails"
	}
	if row.Hits > 0 {
		hits = strconv.FormatUint(row.Hits, 10)
	}
	title := run.titleBefore(row)
	if row.Kind == impact.Restored {
		title = titleAt(run.After, row.After)
	}
	return []string{
		string(row.Kind), row.Environment, row.Question(), title,
		row.Before.String(), row.After.String(), verdict, hits,
	}
}
