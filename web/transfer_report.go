package web

import (
	"cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/upload"
)

func importPreview(job *upload.Job, result upload.Result) views.ImportPreview {
	page := views.ImportPreview{
		ID:      job.ID,
		Title:   cmp.Or(result.Message, "Your upload"),
		Report:  importReport(result.Report),
		Replace: job.Options.Replace,
		At:      views.Field{Value: job.Options.At},
		Host:    views.Field{Value: job.Options.Host},
	}
	for _, list := range result.Report.Columns {
		shown := views.ListColumns{Place: placeOf(list.File, list.Line)}
		for _, column := range list.Columns {
			shown.Columns = append(shown.Columns, views.ListColumn{Title: column.Title, Sample: column.Sample, Role: string(column.Role)})
		}
		page.Lists = append(page.Lists, shown)
	}
	for _, role := range format.Roles() {
		page.Roles = append(page.Roles, string(role))
	}
	if unpicked := job.Options; unpicked.Columns != "" {
		unpicked.Columns = ""
		page.Picked, page.Unpick = job.Options.Columns, previewHref(unpicked)
	}
	return page
}

func importResult(now *resolver.Snapshot, result upload.Result) views.ImportResult {
	page := views.ImportResult{Title: result.Message, Revision: result.Report.Revision, Report: importReport(result.Report)}
	for _, sample := range result.Samples {
		r, err := now.Resolver(sample.Env)
		if err != nil {
			continue // The environment has been removed since.
		}
		for _, try := range (trial{resolver: r}).summaries([]string{sample.URL}) {
			page.Samples = append(page.Samples, views.ImportSample{Env: sample.Env, Try: try})
		}
	}
	return page
}

func importReport(report format.Report) views.ImportReport {
	changes := func(action format.Action, count int) views.NodeChanges {
		changes := views.NodeChanges{Count: count}
		for _, node := range report.Nodes {
			if node.Action == action {
				changes.First = append(changes.First, views.NodeChange{Path: node.Path, Place: placeOf(node.File, node.Line), Props: node.Props})
			}
		}
		return changes
	}
	return views.ImportReport{
		Added:   changes(format.Add, report.Added),
		Changed: changes(format.Change, report.Changed),
		Removed: changes(format.Remove, report.Removed),
		Notes:   fileNotes(report.Notes),
	}
}
