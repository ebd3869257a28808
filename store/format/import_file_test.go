package format

import (
	"io/fs"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/waymark/waymark/resolver"
)

func TestAFileWithNoExtensionIsKnownByItsContent(t *testing.T) {
	wide := "\xFF\xFE"
	for _, unit := range utf16.Encode([]rune("source\ttarget\r\n/old\t/new")) {
		wide += string([]byte{byte(unit), 0})
	}
	for _, list := range []string{"source,target\n/old,/new", `"source";"target"` + "\n/old;/new", "# Moved\n/old /new", "#moved\n/old /new", wide} {
		site, _ := importInto(t, emptySite(), "stdin", list, Options{})
		if got := answerTo(t, site, "http://a.example/old"); got != "301 /new" {
			t.Errorf("%q: got %s", list, got)
		}
	}
	for _, json := range []string{`{"a": {}}`, "\uFEFF 'a' : {}", "/*c*/{'a': {}}", "//c\n{'a': {}}", "#UTF-8\n{'a': {}}"} {
		source := Source{{Name: "stdin", Path: "stdin", FS: fstest.MapFS{"stdin": {Data: []byte(json), Mode: fs.ModeNamedPipe}}}}
		if tree, _ := apply(t, new(resolver.Tree), source, Options{}); outline(tree) != "/a" {
			t.Errorf("%q: got %s", json, outline(tree))
		}
	}
}
