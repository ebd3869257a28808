package fleet

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
)

const (
	stateFile   = "gateway.snapshot"
	draftPrefix = stateFile + ".draft"
)

// A folder holds a follower's last good state, as a snapshot.
type folder string

// prepare makes the folder, and removes the drafts that a crash left in it.
func (f folder) prepare() error {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	entries, err := os.ReadDir(string(f))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix) {
			err = errors.Join(err, os.Remove(filepath.Join(string(f), entry.Name())))
		}
	}
	return err
}

// load returns the zero state if none was saved.
func (f folder) load() (state, error) {
	file := filepath.Join(string(f), stateFile)
	snapshot, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return state{}, nil
	}
	if err != nil {
		return state{}, err
	}
	s, err := applyPatch(emptyTree(), snapshot)
	if err != nil {
		return state{}, fmt.Errorf("%s: %w", file, err)
	}
	return s, nil
}

// save replaces the state in one step: a crash leaves the old one or the new.
func (f folder) save(s state) error {
	snapshot, err := encodePatch(emptyTree(), s, math.MaxInt)
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(string(f), draftPrefix)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(snapshot)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), filepath.Join(string(f), stateFile))
}
