package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/waymark/waymark/cmd/waymark/internal/output"
	"github.com/waymark/waymark/cmd/waymark/internal/remote"
	"github.com/waymark/waymark/store"
)

type backupCommand struct {
	storeFlags `embed:""`
	File       string `arg:"" help:"The file to write. An earlier backup is replaced once the new one is whole."`
}

func (c *backupCommand) Validate() error {
	if c.File == "-" {
		return errors.New("a backup cannot go to standard output: name a file")
	}
	return c.require()
}

func (c *backupCommand) Run(ctx context.Context, term terminal) error {
	// A server would go on writing to the file that was replaced, and lose it all.
	if existing, err := filepath.EvalSymlinks(c.File); err == nil && isStoreName(existing, c.File) {
		return fmt.Errorf("%s is the store of a data folder, and may be in use: give the backup another name", c.File)
	}
	// An interrupted backup takes its temporary file with it.
	ctx, restoreSignals := untilSignal(ctx)
	defer restoreSignals()
	if err := output.WritePrivate(c.File, func(file *os.File) error { return c.copyTo(ctx, file) }); err != nil {
		return err
	}
	printLine(term.out, "Saved the backup as %s.", c.File)
	return nil
}

func isStoreName(paths ...string) bool {
	for _, path := range paths {
		if strings.EqualFold(filepath.Base(path), store.FileName) {
			return true
		}
	}
	return false
}

func (c *backupCommand) copyTo(ctx context.Context, file *os.File) error {
	if c.Server == "" {
		return withStore(c.Data, store.Options{MustExist: true}, func(s *store.Store) error { return s.Backup(file) })
	}
	server, err := remote.New(c.Server, "")
	if err != nil {
		return err
	}
	return server.Backup(ctx, file)
}
