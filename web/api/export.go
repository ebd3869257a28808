package api

import (
	"bytes"
	"mime"
	"net/http"
	"strconv"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

type notesResponse struct {
	Notes []format.Note `json:"notes"`
}

// getExport sends a file, and counts its notes in a header. The notes take a
// request of their own, since there may be more than headers can hold.
func (s *server) getExport(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "format", "env", "path", "notes")
	if err != nil {
		return err
	}
	onlyNotes, err := q.flag("notes")
	if err != nil {
		return err
	}
	info, err := format.ExportFormat(q.Get("format")).Info()
	if err != nil {
		return err
	}
	env, err := resolverOf(s.store.State().Snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	var file bytes.Buffer // so that an error halfway still gets a problem document
	notes, err := format.Export(&file, env, format.ExportOptions{Format: info.Name, Path: q.Get("path")})
	if err != nil {
		return err
	}
	if onlyNotes {
		return writeJSON(w, notesResponse{Notes: nonNil(notes)})
	}
	disposition := mime.FormatMediaType("attachment", map[string]string{"filename": info.FileName})
	w.Header().Set("Content-Type", info.MediaType)
	w.Header().Set("Content-Disposition", disposition)
	w.Header().Set("Content-Length", strconv.Itoa(file.Len()))
	w.Header().Set("Waymark-Notes", strconv.Itoa(len(notes)))
	_, _ = file.WriteTo(w) // A client that has left cannot be told.
	return nil
}
