package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnInterruptedImportMakesNoStore(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	data := filepath.Join(t.TempDir(), "data")
	var said strings.Builder
	code := run(ctx, []string{"import", "--data", data, "../internal/demo/site"}, terminal{out: &said, err: &said})
	if code != exitFailed || !strings.Contains(said.String(), "interrupted, and nothing was saved") {
		t.Errorf("exit code %d with %q", code, &said)
	}
	if _, err := os.Stat(data); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the data folder was made: %v", err)
	}
}
