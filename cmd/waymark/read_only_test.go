package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

// The test holds the file open to read. That keeps any command from opening it to write,
// even as root, for whom its mode does not.
func TestCommandsThatReadWorkOnAReadOnlyCopy(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	zipped, err := os.ReadFile("../../store/testdata/format-1.db.gz")
	check(err)
	unzipped, err := gzip.NewReader(bytes.NewReader(zipped))
	check(err)
	original, err := io.ReadAll(unzipped)
	check(err)
	data, scratch := t.TempDir(), t.TempDir()
	file := filepath.Join(data, store.FileName)
	check(os.WriteFile(file, original, 0o400))
	reader, err := store.Open(data, store.Options{ReadOnly: true})
	check(err)
	defer reader.Close()
	list, backup := filepath.Join(scratch, "list.csv"), filepath.Join(scratch, "backup.db")
	check(os.WriteFile(list, []byte("Page,Alias\n/content/en,english\n"), 0o600))
	checks := filepath.Join(scratch, "checks.csv")
	check(os.WriteFile(checks, []byte("url,expect\n/nothing,missing\n"), 0o600))

	for _, args := range [][]string{
		{"verify"}, {"export", "--format", "json"}, {"resolve", "/content/en"}, {"map", "/content/en"},
		{"find", "firma"}, {"lint"}, {"check", checks}, {"backup", backup}, {"import", "--dry-run", list},
		{"user", "list"}, {"token", "list", "admin"},
	} {
		var output strings.Builder
		if code := run(t.Context(), append(args, "--data", data), terminal{strings.NewReader(""), &output, &output}); code != 0 {
			t.Errorf("%v exits with %d:\n%s", args, code, &output)
		}
	}
	after, err := os.ReadFile(file)
	check(err)
	if !bytes.Equal(after, original) {
		t.Error("the file has changed")
	}
}
