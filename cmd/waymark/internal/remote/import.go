package remote

import (
	"bytes"
	"context"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"

	"github.com/waymark/waymark/store/format"
)

// Import uploads a source. The server reads it, and knows its own map root.
func (s *Server) Import(ctx context.Context, source format.Source, opts format.Options, dryRun bool) (report format.Report, err error) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	if err := source.WriteForm(form); err != nil {
		return report, err
	}
	query := url.Values{"at": {opts.At}, "replace": {strconv.FormatBool(opts.Replace)}, "dryRun": {strconv.FormatBool(dryRun)}}
	request, err := s.request(ctx, http.MethodPost, "import", query, &body)
	if err != nil {
		return report, err
	}
	request.Header.Set("Content-Type", form.FormDataContentType())
	// A refusal then comes before the upload, and not as a broken connection.
	request.Header.Set("Expect", "100-continue")
	err = s.do(request, &report)
	return report, err
}
