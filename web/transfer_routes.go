package web

import (
	"strconv"

	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/upload"
)

func (s *Server) transferRoutes() []route {
	return []route{
		{"GET /transfer", viewers, s.showTransfer},
		{"GET /transfer/export", viewers, s.showExport},
		{"GET /transfer/download", viewers, s.downloadExport},
		{"POST /transfer/upload", authors, s.receiveUpload},
		{"GET /transfer/preview", authors, s.showPreview},
		{"POST /transfer/impact", authors, s.showUploadImpact},
		{"POST /transfer/apply", authors, s.applyUpload},
		{"POST /transfer/discard", authors, s.discardUpload},
	}
}

func (s *Server) showTransfer(v *visit) error { return v.render(s.transferPage(v)) }

func (s *Server) transferPage(v *visit) views.TransferPage {
	page := views.TransferPage{UploadLimit: upload.Limit(s.policy.Rights(v.user.Name))}
	if job := s.uploads.Job(v.user.Name); job != nil && !job.Saved() && page.UploadLimit > 0 {
		page.Pending = previewHref(job.Options)
	}
	for _, info := range format.ExportFormats() {
		page.Exports = append(page.Exports, exportFormat(info))
	}
	return page
}

// listedNotes keeps the page of a long and faulty list quick.
const listedNotes = 1000

// fileNotes puts the warnings first.
func fileNotes(notes []format.Note) views.FileNotes {
	var warnings, others []views.FileNote
	for _, note := range notes {
		shown := views.FileNote{Place: placeOf(note.File, note.Line), Message: note.Message, Warning: note.Severity == format.Warning}
		if shown.Warning {
			warnings = append(warnings, shown)
		} else {
			others = append(others, shown)
		}
	}
	return views.FileNotes{Count: len(notes), First: append(warnings, others...)[:min(len(notes), listedNotes)]}
}

func placeOf(file string, line int) string {
	if line == 0 {
		return file
	}
	return file + ":" + strconv.Itoa(line)
}
