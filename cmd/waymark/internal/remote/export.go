package remote

import (
	"context"
	"io"
	"net/http"
	"net/url"

	"github.com/waymark/waymark/store/format"
)

// Export downloads a file, and then its notes if it has any.
func (s *Server) Export(ctx context.Context, w io.Writer, opts format.ExportOptions) ([]format.Note, error) {
	query := url.Values{"format": {string(opts.Format)}, "env": {s.environment}, "path": {opts.Path}}
	request, err := s.newRequest(ctx, http.MethodGet, "export", query, nil)
	if err != nil {
		return nil, err
	}
	var file []byte
	var noteCount string
	err = s.send(request, func(header http.Header, body []byte) bool {
		file = body
		noteCount = header.Get("Waymark-Notes")
		return noteCount != ""
	})
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(file); err != nil {
		return nil, err
	}
	if noteCount == "0" {
		return nil, nil
	}
	query.Set("notes", "true")
	if request, err = s.newRequest(ctx, http.MethodGet, "export", query, nil); err != nil {
		return nil, err
	}
	var answer struct{ Notes []format.Note }
	err = s.sendForJSON(request, &answer)
	return answer.Notes, err
}
