// Package archive opens zip files as file systems, within limits. Nothing is
// written to disk, and an entry is unpacked only when it is read. The sizes that
// a zip declares can be trusted, since reading past one is an error.
package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/waymark/waymark/resolver"
)

// The limits. The first two are for all the archives of a [Counter] together.
const (
	MaxUnpacked = 1 << 30
	MaxEntries  = 500_000
	MaxNesting  = 5
)

// ErrTooLarge is wrapped by the error for an archive that is past a limit.
var ErrTooLarge = errors.New("it is past a limit")

// IsZip reports whether data begins like a zip file.
func IsZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

// A Counter opens the archives of one import, and counts what they hold together
// to enforce the limits. The zero value is ready to use.
type Counter struct {
	unpacked uint64
	entries  int
}

// Open returns the files of a zip. Depth is how many other zips it is nested in.
func (c *Counter) Open(data []byte, depth int) (fs.FS, error) {
	if depth >= MaxNesting {
		return nil, fmt.Errorf("%w: zips are nested more than %d deep, so import the inner ones by themselves",
			ErrTooLarge, MaxNesting)
	}
	// Counting the signatures of directory records refuses a zip with too many
	// entries before the memory for listing them is spent.
	if c.entries+bytes.Count(data, []byte("PK\x01\x02")) > MaxEntries {
		return nil, fmt.Errorf("%w: an import holds at most %d entries, so import it in parts", ErrTooLarge, MaxEntries)
	}
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("this is not a whole zip file: it may have been cut short, so build or download it again")
	}
	folders := map[string]bool{}
	for _, file := range files.File {
		if err := c.addEntry(file, folders); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// addEntry checks an entry, counts it and the folders that it implies, and
// normalizes its name.
func (c *Counter) addEntry(file *zip.File, folders map[string]bool) error {
	if !utf8.ValidString(file.Name) {
		// This is the zip format's default encoding. Every byte has a character in it.
		file.Name, _ = charmap.CodePage437.NewDecoder().String(file.Name)
	}
	file.Name = strings.ReplaceAll(file.Name, `\`, "/")
	if err := checkEntry(file); err != nil {
		return err
	}
	if file.UncompressedSize64 > MaxUnpacked-c.unpacked {
		return fmt.Errorf("%w: an import unpacks to at most %d MB, so leave out the assets or import it in parts",
			ErrTooLarge, MaxUnpacked>>20)
	}
	c.unpacked += file.UncompressedSize64
	c.entries++
	for folder := path.Dir(file.Name); !folders[folder]; folder = path.Dir(folder) {
		folders[folder] = true
	}
	if len(folders) > MaxEntries {
		return fmt.Errorf("%w: it has more than %d folders, so import it in parts", ErrTooLarge, MaxEntries)
	}
	if path.Clean("/"+file.Name) == "/" {
		file.Name = "" // the top folder, which the file system has anyway
	}
	return nil
}

// checkEntry refuses an entry that is encrypted, or whose name is too long or
// leads out of the zip.
func checkEntry(file *zip.File) error {
	const encryptedFlag = 1
	name := file.Name
	isAbsolute := name != "/" && path.IsAbs(name)
	switch {
	case len(name) > resolver.MaxPathLength || strings.Count(name, "/") > resolver.MaxDepth:
		return fmt.Errorf("%w: the entry %.80q… is more than %d levels deep or %d bytes long",
			ErrTooLarge, name, resolver.MaxDepth, resolver.MaxPathLength)
	case isAbsolute || slices.Contains(strings.Split(name, "/"), ".."):
		return fmt.Errorf("the entry %.80q leads out of the zip: build it again with relative names", name)
	case file.Flags&encryptedFlag != 0:
		return fmt.Errorf("the entry %.80q is encrypted: zip it again without a password", name)
	}
	return nil
}
