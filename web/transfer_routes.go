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
		{"POST /transfer/upload", authors, s.receiveUpload},
		{"GET /transfer/preview", authors, s.showPreview},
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
	return page
}

// fileNotes puts the warnings first.
func fileNotes(notes []format.Note) []views.FileNote {
	var warnings, others []views.FileNote
	for _, note := range notes {
		shown := views.FileNote{Place: placeOf(note.File, note.Line), Message: note.Message, Warning: note.Severity == format.Warning}
		if shown.Warning {
			warnings = append(warnings, shown)
		} else {
			others = append(others, shown)
		}
	}
	return append(warnings, others...)
}

func placeOf(file string, line int) string {
	if line == 0 {
		return file
	}
	return file + ":" + strconv.Itoa(line)
}
