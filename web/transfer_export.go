package web

import (
	"bytes"
	"io"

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

func (s *Server) downloadExport(v *visit) error {
	var file bytes.Buffer
	info, _, err := export(v, &file)
	if err != nil {
		return err
	}
	return v.download(info.FileName, info.MediaType, &file)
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
