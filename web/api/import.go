package api

import (
	"errors"
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

const maxImportSize = 256 * mebibyte

func (s *server) postImport(w http.ResponseWriter, r *http.Request, user store.User) error {
	// The policy would refuse too, but only once all the files had been read.
	if !s.policy.Rights(user.Name).Admin() {
		return store.Errorf(store.Forbidden, "only an admin can import files: use an admin's token")
	}
	q, err := readQuery(r, "at", "replace", "dryRun")
	if err != nil {
		return err
	}
	replace, replaceErr := q.flag("replace")
	dryRun, dryRunErr := q.flag("dryRun")
	if err := errors.Join(replaceErr, dryRunErr); err != nil {
		return err
	}
	source, err := readUpload(w, r)
	if err != nil {
		return err
	}
	files, err := format.Read(source, format.Options{At: q.Get("at"), MapRoot: format.MapRoot(s.store.State().Snapshot), Replace: replace})
	if err != nil {
		return err
	}
	outcome, err := s.policy.Apply(r.Context(), user.Name, policy.Change{Message: files.Message, DryRun: dryRun, Ops: files.Ops})
	if err != nil {
		return err
	}
	return writeJSON(w, files.Report(outcome.Outcome))
}

func readUpload(w http.ResponseWriter, r *http.Request) (format.Source, error) {
	tooLarge := store.Errorf(store.TooLarge, "the upload is larger than %d MiB: import it in parts", maxImportSize/mebibyte)
	if r.ContentLength > maxImportSize {
		return nil, tooLarge
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxImportSize)
	form, err := r.MultipartReader()
	if err != nil {
		return nil, store.Errorf(store.Invalid, "send the files as multipart/form-data, as curl -F file=@map.json does")
	}
	source, err := format.ReadForm(form)
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	}
	if store.KindOf(err) == store.Internal {
		return nil, store.Errorf(store.Invalid, "the upload is malformed or broke off (%v): send it again", err)
	}
	return source, err
}
