package web

import (
	"net/http"
	"strings"
	"time"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/upload"
)

func (s *Server) receiveUpload(v *visit) error {
	opts := importOptions(v)
	v.r.Body = v.unlimitedBody // Receive sets a limit of its own.
	files, err := upload.Receive(v.w, v.r, s.policy.Rights(v.user.Name), "")
	if err == nil {
		err = s.uploads.Put(v.user.Name, files, opts)
	}
	if refusal, ok := refused(err); ok {
		page := s.transferPage(v)
		page.Problem = sentence(refusal.Message)
		return v.renderStatus(statusOf(err), page)
	}
	if err != nil {
		return err
	}
	return v.redirect(previewHref(opts), "")
}

// showPreview shows the user's upload as it stands: being read, read, or saved.
func (s *Server) showPreview(v *visit) error {
	job := s.uploads.Preview(v.user.Name, importOptions(v))
	if job == nil {
		return errNoUpload()
	}
	select {
	case <-job.Done():
	case <-v.r.Context().Done():
		return v.r.Context().Err()
	case <-time.After(s.jobPatience):
		v.w.Header().Set("Refresh", "1")
		progress := job.Progress()
		return v.renderStatus(http.StatusAccepted, views.ImportProgress{Step: progress.Step, Detail: progress.Detail, Saving: job.Applying})
	}
	result, err := job.Result()
	if result.Saved {
		now := s.store.State().Snapshot // The visit's own may be from before the import.
		v.frame.Environments = now.Environments()
		return v.render(importResult(now, result))
	}
	page := importPreview(job, result)
	page.Outdated = result.Outdated || !job.Applying && v.field("again") != ""
	if refusal, ok := refused(err); ok {
		page.Problem = sentence(refusal.Message)
		return v.renderStatus(statusOf(err), page)
	}
	if err != nil {
		return err
	}
	return v.render(page)
}

func (s *Server) applyUpload(v *visit) error {
	opts := importOptions(v)
	switch {
	case s.uploads.Apply(v.user.Name, v.field("preview"), opts, v.field("force") != ""):
		return v.redirect(previewHref(opts), "")
	case s.uploads.Job(v.user.Name) == nil:
		return errNoUpload()
	}
	return v.redirect(previewHref(opts, "again", "1"), "")
}

func (s *Server) discardUpload(v *visit) error {
	if err := s.uploads.Discard(v.user.Name); err != nil {
		return err
	}
	return v.redirect(v.frame.Href("/transfer"), "The upload is discarded.")
}

func errNoUpload() error {
	return store.Errorf(store.NotFound, "No upload of yours is waiting. One is kept for %.0f minutes, and not across a restart: "+
		"upload it again under Import and export.", upload.Lifetime.Minutes())
}

// importOptions reads the preview's form. Columns that stand as they were found do not count as picked.
func importOptions(v *visit) upload.Options {
	opts := upload.Options{Env: v.frame.Env, At: v.field("at"), Host: v.field("host"), Replace: v.field("mode") == "replace"}
	if columns := strings.Join(v.r.Form["column"], ","); columns != v.field("found") {
		opts.Columns = columns
	}
	return opts
}

// previewHref returns the address from which importOptions reads these options.
func previewHref(opts upload.Options, query ...string) string {
	query = append(query, "at", opts.At, "host", opts.Host, "column", opts.Columns)
	if opts.Replace {
		query = append(query, "mode", "replace")
	}
	return views.Frame{Env: opts.Env}.Href("/transfer/preview", query...)
}
