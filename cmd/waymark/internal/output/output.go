// Package output puts a command's result on disk. Each file is written beside
// its place and then renamed, so a failure leaves what was there.
package output

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write makes data the content of a file. It follows a link, and writes
// straight to a pipe or a device.
func Write(name string, data []byte) error {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return cannotWrite(name, os.WriteFile(name, data, 0o666))
	}
	file, err := stage(name, data)
	if err == nil {
		err = file.commit()
	}
	return cannotWrite(name, err)
}

// Unpack writes the files of a zipped package to a folder, which may hold an
// earlier export. No file is replaced until all are written.
func Unpack(folder string, zipped []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	if err != nil {
		return fmt.Errorf("the export is not a zip: %w", err)
	}
	if err := checkNoOtherContent(folder, archive); err != nil {
		return cannotWrite(folder, err)
	}
	var files []staged
	for _, entry := range archive.File {
		file, err := stageEntry(folder, archive, entry.Name)
		if err != nil {
			discardAll(files)
			return cannotWrite(folder, err)
		}
		files = append(files, file)
	}
	for i, file := range files {
		if err := file.commit(); err != nil {
			discardAll(files[i+1:])
			return cannotWrite(folder, err)
		}
	}
	return nil
}

func discardAll(files []staged) {
	for _, file := range files {
		file.discard()
	}
}

// checkNoOtherContent refuses a folder with content that the package lacks. That
// would be installed along with the rules, or lose the filter that covers it.
func checkNoOtherContent(folder string, archive fs.FS) error {
	return fs.WalkDir(os.DirFS(folder), "jcr_root", func(name string, entry fs.DirEntry, err error) error {
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err != nil || entry.IsDir() {
			return err
		}
		if info, err := fs.Stat(archive, name); err != nil || info.IsDir() {
			return fmt.Errorf("it holds other content, such as %s: give the rules a folder of their own", name)
		}
		return nil
	})
}

func stageEntry(folder string, archive fs.FS, name string) (staged, error) {
	local, err := filepath.Localize(name)
	if err != nil {
		return staged{}, fmt.Errorf("%q cannot name a file in it", name)
	}
	data, err := fs.ReadFile(archive, name)
	if err != nil {
		return staged{}, err
	}
	target := filepath.Join(folder, local)
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return staged{}, err
	}
	return stage(target, data)
}

// A staged file is complete, and waits under a temporary name.
type staged struct{ temporary, target string }

// stage writes data beside the target, with the permissions that the target has.
func stage(target string, data []byte) (staged, error) {
	if linked, err := filepath.EvalSymlinks(target); err == nil {
		target = linked
	}
	s := staged{filepath.Join(filepath.Dir(target), ".waymark-"+rand.Text()), target}
	file, err := os.OpenFile(s.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return s, err
	}
	if old, statErr := os.Stat(target); statErr == nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		_, err = file.Write(data)
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		s.discard()
	}
	return s, err
}

func (s staged) commit() error {
	err := os.Rename(s.temporary, s.target)
	if err != nil {
		s.discard()
	}
	return err
}

// discard removes the temporary file. It is called after another error, which is the one to report.
func (s staged) discard() { _ = os.Remove(s.temporary) }

// cannotWrite names the user's file, and not a temporary one.
func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write to %s: %w", name, err)
}
