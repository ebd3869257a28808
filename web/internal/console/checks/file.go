package checks

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// The limits on one upload. They are low because saved checks run on every preview.
const (
	maxUploadedChecks = 10_000
	maxFileBytes      = 8 << 20
)

// Download sends all checks as a CSV file.
func (h *Handlers) Download(r *console.Request) error {
	var all []check.Check
	for _, saved := range check.Saved(r.State.Snapshot.Tree()) {
		all = append(all, saved)
	}
	var file bytes.Buffer
	if err := format.WriteChecks(&file, all); err != nil {
		return err
	}
	return r.Download("checks.csv", console.CSVType, file.Bytes())
}

// Upload saves the checks in a file: all of them, or none.
func (h *Handlers) Upload(r *console.Request) error {
	uploaded, notes, err := readUpload(r)
	if err == nil {
		err = h.save(r, uploaded, firstNote(notes))
	}
	if message, ok := console.UserMessage(err); ok {
		return renderList(r, console.StatusOf(err), views.ChecksPage{UploadProblem: message})
	}
	return err
}

func readUpload(r *console.Request) ([]check.Check, []format.Note, error) {
	r.Body = http.MaxBytesReader(r.Writer, r.UnlimitedBody, maxFileBytes)
	file, header, err := r.FormFile("file") // It is too small to be spilled to disk.
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, nil, store.Errorf(store.TooLarge, "the file is larger than %d MB: split it", maxFileBytes>>20)
	}
	if store.KindOf(err) == store.Throttled {
		return nil, nil, err
	}
	if err != nil {
		return nil, nil, store.Errorf(store.Invalid, "no file arrived: choose one")
	}
	defer file.Close()

	uploaded, notes, err := format.ReadSmallChecks(header.Filename, file)
	if len(uploaded) > maxUploadedChecks {
		return nil, nil, store.Errorf(store.TooLarge,
			"the file has %d checks, and the limit is %d: run it with waymark check", len(uploaded), maxUploadedChecks)
	}
	return uploaded, notes, err
}

// firstNote returns as much of a file's notes as a flash has room for.
func firstNote(notes []format.Note) string {
	if len(notes) == 0 {
		return ""
	}
	text := fmt.Sprintf(" Line %d: %.300s", notes[0].Line, notes[0].Message)
	if len(notes) > 1 {
		text += fmt.Sprintf(" (waymark check lists all %d notes on this file.)", len(notes))
	}
	return text
}
