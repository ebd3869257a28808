package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"strings"
	"testing"
)

func TestPastALimit(t *testing.T) {
	var workbook bytes.Buffer
	w := zip.NewWriter(&workbook)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: maxUnpacked + 1})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	never := Hints{IsHeader: func([]string) bool { return false }, IsAddress: func(string) bool { return false }}
	for want, content := range map[string]string{
		"more than 500000 rows":       strings.Repeat("a,b\n", MaxRows+1),
		"unpacks to more than 250 MB": workbook.String(),
	} {
		if _, err := Read([]byte(content), never); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
