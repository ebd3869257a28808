package output

import (
	"errors"
	"os"
	"path/filepath"
)

// WritePrivate has fill write a file that only its owner can read. The file
// gets its name once it is whole and on disk. A link is followed.
func WritePrivate(name string, fill func(*os.File) error) error {
	target := name
	if linked, err := filepath.EvalSymlinks(name); err == nil {
		target = linked
	}
	if info, err := os.Stat(target); err == nil && !info.Mode().IsRegular() {
		return cannotWrite(name, errors.New("it is a folder or a device: name a file"))
	}
	file, err := os.CreateTemp(filepath.Dir(target), ".waymark-")
	if err != nil {
		return cannotWrite(name, err)
	}
	s := staged{file.Name(), target}
	if err := errors.Join(fill(file), cannotWrite(name, file.Sync()), cannotWrite(name, file.Close())); err != nil {
		s.discard()
		return err
	}
	return cannotWrite(name, s.commit())
}
