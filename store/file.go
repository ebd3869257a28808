package store

import (
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// FileName is the name of the one file in a data folder.
const FileName = "waymark.db"

const (
	lockTimeout = time.Second
	growthStep  = 1 << 20
)

var errDamaged = errors.New("the store is damaged")

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errDamaged, fmt.Sprintf(format, args...))
}

// hasData reports whether the file is there and not empty.
func hasData(file string) (bool, error) {
	info, err := os.Stat(file)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && info.Size() > 0, err
}

// makePrivateFolder leaves the mode of a folder that has other uses alone.
func makePrivateFolder(dir string) error {
	const private = 0o700
	if err := os.MkdirAll(dir, private); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) > 0 {
		return err
	}
	// A mounted volume may belong to someone else. The file is private anyway.
	if err := os.Chmod(dir, private); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	return nil
}

// syncFolder makes a new file's name outlast a power cut, which bbolt leaves to
// its caller. Windows and some file systems cannot, and that is no failure.
func syncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = errors.Join(folder.Sync(), folder.Close())
	}
}

func openFile(file string, readOnly bool) (db *bbolt.DB, err error) {
	// A reader needs no list of free pages, but has to find a damaged one: on
	// Windows, opening to write resizes the file first.
	options := &bbolt.Options{Timeout: lockTimeout, ReadOnly: readOnly, PreLoadFreelist: true, FreelistType: bbolt.FreelistMapType}
	// Growing the map stops all readers, so reserve address space where that
	// is free. Windows would make the file as large as the map.
	if !readOnly && bits.UintSize == 64 && runtime.GOOS != "windows" {
		options.InitialMmapSize = 1 << 30
	}
	err = surviveDamage(func() error {
		db, err = bbolt.Open(file, 0o600, options)
		return err
	})
	_, fromSystem := errors.AsType[syscall.Errno](err)
	switch {
	case err == nil:
		db.AllocSize = growthStep
		return db, nil
	case fromSystem, errors.Is(err, bolterrors.ErrTimeout), errors.Is(err, errDamaged):
		return nil, err
	}
	return nil, damaged("%v", err)
}

// checkLength finds a file that was cut short, as by an interrupted copy.
func checkLength(tx *bbolt.Tx) error {
	info, err := os.Stat(tx.DB().Path())
	if err == nil && info.Size() < tx.Size() {
		return damaged("it has only %d of its %d bytes", info.Size(), tx.Size())
	}
	return err
}

func explainOpen(file string, err error) error {
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return Errorf(Conflict, "%s is in use by another process: stop that one or, if it is a server, use --server with its URL in place of --data", file)
	case errors.Is(err, errDamaged):
		return fmt.Errorf("cannot open %s: %w; the file is untouched, so move it aside and restore a backup", file, err)
	}
	return fmt.Errorf("cannot open %s: %w", file, err)
}

// transact runs do in a transaction of the given sort: a DB's View or Update.
func transact(within func(func(*bbolt.Tx) error) error, do func(*bbolt.Tx) error) error {
	return surviveDamage(func() error { return within(do) })
}

// surviveDamage turns the panic or memory fault with which bbolt meets a bad
// page into an error.
func surviveDamage(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged("%v", cause)
		}
	}()
	return do()
}
