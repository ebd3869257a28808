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
		page.Problem = refusalText(refusal)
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
		page.Problem = refusalText(refusal)
		return v.renderStatus(statusOf(err), page)
	}
	if err != nil {
		return err
	}
	page.Impact = s.foresee(v, rehearsal{Outcome: result.DryRun}, v.frame.Href("/transfer/impact", "job", job.ID), "")
	page.Unconfirmed = result.DryRun.NeedsForce && v.field("unconfirmed") != ""
	if v.frame.Admin {
		page.Impact.Confirmation.Errors = 0 // An admin's import may bring errors along.
	}
	return v.render(page)
}

// previewed returns the dry run that the user's preview with this id has shown.
func (s *Server) previewed(v *visit, id string) (rehearsal, bool) {
	job := s.uploads.Job(v.user.Name)
	if job == nil || job.ID != id || job.Running() {
		return rehearsal{}, false
	}
	result, err := job.Result()
	return rehearsal{Outcome: result.DryRun}, err == nil && !result.Saved
}

// showUploadImpact answers the buttons and the typing of a preview's impact.
func (s *Server) showUploadImpact(v *visit) error {
	r, ok := s.previewed(v, v.field("job"))
	switch {
	case !ok:
		return store.Errorf(store.NotFound, "That preview has been applied, discarded or replaced. Look under Import and export.")
	case v.wantsWholeImpact():
		return s.showWholeImpact(v, func() (rehearsal, error) { return r, nil })
	case v.live():
		return v.showTrial(r)
	}
	return v.redirect(previewHref(importOptions(v), "try", v.field("try"), "try-headers", v.field("try-headers")), "")
}

func (s *Server) applyUpload(v *visit) error {
	opts, id := importOptions(v), v.field("preview")
	shown, _ := s.previewed(v, id) // The desk refuses any other.
	confirmed := v.confirmation(shown.Outcome).Given
	switch {
	case shown.NeedsForce && !confirmed:
		return v.redirect(previewHref(opts, "unconfirmed", "1"), "")
	case s.uploads.Apply(v.user.Name, id, opts, confirmed):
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
