package web

import (
	"bytes"
	"io"
	"mime"
	"strconv"

	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/views"
)

func (s *Server) showExport(v *visit) error {
	info, notes, err := export(v, io.Discard)
	if err != nil {
		return err
	}
	return v.render(views.ExportPage{Format: exportFormat(info), Notes: fileNotes(notes)})
}

// downloadExport writes the whole file before it sends any, so that a failure never passes for a short file.
func (s *Server) downloadExport(v *visit) error {
	var file bytes.Buffer
	info, _, err := export(v, &file)
	if err != nil {
		return err
	}
	h := v.w.Header()
	h.Set("Content-Type", info.MediaType)
	h.Set("Content-Length", strconv.Itoa(file.Len()))
	h.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": info.FileName}))
	_, _ = file.WriteTo(v.w) // A client that has gone needs no answer.
	return nil
}

func export(v *visit, w io.Writer) (format.ExportInfo, []format.Note, error) {
	info, err := format.ExportFormat(v.field("format")).Info()
	if err != nil {
		return info, nil, err
	}
	notes, err := format.Export(w, v.resolver, format.ExportOptions{Format: info.Name})
	return info, notes, err
}

func exportFormat(info format.ExportInfo) views.ExportFormat {
	return views.ExportFormat{Name: string(info.Name), Description: info.Description, File: info.FileName}
}
