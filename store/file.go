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
	lockTimeout = time.Second // how long to wait for another process to close the file
	growthStep  = 1 << 20     // how many bytes the file grows by at a time
)

var errDamaged = errors.New("the store is damaged")

// damagedErrorf returns errDamaged with a formatted detail.
func damagedErrorf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errDamaged, fmt.Sprintf(format, args...))
}

// hasData reports whether the file is there and not empty.
func hasData(file string) (bool, error) {
	info, err := os.Stat(file)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return info.Size() > 0, nil
}

// makePrivateFolder makes a folder that only its owner can read. One that already
// holds other files keeps its mode.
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
	err = os.Chmod(dir, private)
	if errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}

// syncFolder makes a new file's name outlast a power cut, which bbolt leaves to
// its caller. Windows and some file systems cannot, and that is no failure.
func syncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = errors.Join(folder.Sync(), folder.Close())
	}
}

// An openMode says whether openFile takes the right to write.
type openMode int

const (
	readOnly openMode = iota
	readWrite
)

// openFile opens the bbolt file. Whatever bbolt objects to in its contents is
// reported as errDamaged.
func openFile(file string, mode openMode) (*bbolt.DB, error) {
	options := &bbolt.Options{
		Timeout:      lockTimeout,
		ReadOnly:     mode == readOnly,
		FreelistType: bbolt.FreelistMapType,
		// A reader needs no list of free pages, but has to find a damaged one: on
		// Windows, opening to write resizes the file first.
		PreLoadFreelist: true,
	}
	// Growing the memory map stops all readers, so reserve address space where that
	// is free. Windows would make the file as large as the map.
	addressSpaceIsFree := bits.UintSize == 64 && runtime.GOOS != "windows"
	if mode == readWrite && addressSpaceIsFree {
		options.InitialMmapSize = 1 << 30
	}

	var db *bbolt.DB
	err := recoverFromDamage(func() (err error) {
		db, err = bbolt.Open(file, 0o600, options)
		return err
	})
	if err == nil {
		db.AllocSize = growthStep
		return db, nil
	}
	_, fromSystem := errors.AsType[syscall.Errno](err)
	if fromSystem || errors.Is(err, bolterrors.ErrTimeout) || errors.Is(err, errDamaged) {
		return nil, err
	}
	return nil, damagedErrorf("%v", err)
}

// checkLength finds a file that was cut short, as by an interrupted copy.
func checkLength(tx *bbolt.Tx) error {
	info, err := os.Stat(tx.DB().Path())
	if err != nil {
		return err
	}
	if info.Size() < tx.Size() {
		return damagedErrorf("it has only %d of its %d bytes", info.Size(), tx.Size())
	}
	return nil
}

// transact has run, which is a DB's View or Update, call do in a transaction.
func transact(run func(func(*bbolt.Tx) error) error, do func(*bbolt.Tx) error) error {
	return recoverFromDamage(func() error { return run(do) })
}

// recoverFromDamage runs do. A bad page makes bbolt panic, or read outside its
// memory map, and this turns either into errDamaged.
func recoverFromDamage(do func() error) (err error) {
	previous := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(previous)
	defer func() {
		if cause := recover(); cause != nil {
			err = damagedErrorf("%v", cause)
		}
	}()
	return do()
}
