package web

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/views"
)

// The limits on one upload. Saved checks run on every preview.
const (
	maxUploadedChecks = 10_000
	maxCheckFileBytes = 8 << 20
)

func (s *Server) downloadChecks(v *visit) error {
	var checks []check.Check
	for _, c := range check.Saved(v.state.Snapshot.Tree()) {
		checks = append(checks, c)
	}
	var file bytes.Buffer
	if err := format.WriteChecks(&file, checks); err != nil {
		return err
	}
	return v.download("checks.csv", csvType, &file)
}

func (s *Server) uploadChecks(v *visit) error {
	checks, notes, err := receiveChecks(v)
	if err == nil {
		err = s.saveChecks(v, checks, firstNote(notes))
	}
	if refusal, ok := refused(err); ok {
		return renderChecks(v, statusOf(err), views.ChecksPage{UploadProblem: refusalText(refusal) + " Nothing was saved."})
	}
	return err
}

// firstNote is as much of a file's notes as a flash has room for.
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

func receiveChecks(v *visit) ([]check.Check, []format.Note, error) {
	v.r.Body = http.MaxBytesReader(v.w, v.unlimitedBody, maxCheckFileBytes)
	file, header, err := v.r.FormFile("file") // It is too small to be spilled to disk.
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, nil, store.Errorf(store.TooLarge, "The file is larger than %d MB: split it.", maxCheckFileBytes>>20)
	} else if err != nil {
		return nil, nil, store.Errorf(store.Invalid, "No file arrived: choose one.")
	}
	defer file.Close()
	checks, notes, err := format.ReadChecks(header.Filename, file)
	if len(checks) > maxUploadedChecks {
		return nil, nil, store.Errorf(store.TooLarge, "The file has %d checks, and the limit is %d: run it with waymark check.", len(checks), maxUploadedChecks)
	}
	return checks, notes, err
}
