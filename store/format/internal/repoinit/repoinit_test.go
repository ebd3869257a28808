package repoinit

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

const quotedText = `"((?:[^"\\\n]|\\["\\])*)"`

// script is as much of the language as one page with two aliases may use.
var script = regexp.MustCompile(`^(?:#[^\n\r]*\n|\n)*(?:set properties on (/[\w.@:+/-]*)\n  set sling:alias\{String\[\]\} to ` + quotedText + `, ` + quotedText + `\nend\n)?$`)

func FuzzTextStaysText(f *testing.F) {
	f.Add("/content/a/jcr:content", `x\`, `", "ü`)
	f.Add("/a\nend", "x\nend\ncreate user u", "$[secret:key]")
	f.Fuzz(func(t *testing.T, path, first, second string) {
		editor := new(resolver.Tree).Edit()
		if !utf8.ValidString(first) || !utf8.ValidString(second) || editor.Put(path, resolver.Props{}.With(resolver.PropAlias, resolver.Texts(first, second))) != nil {
			return
		}
		var out strings.Builder
		warnings := 0
		written, err := Write(&out, editor.Commit().Walk("/"), 302, func(string, string) { warnings++ })
		found := script.FindStringSubmatch(out.String())
		if err != nil || found == nil || written+warnings != 1 || strings.Contains(out.String(), "${") || strings.Contains(out.String(), "$[") {
			t.Fatalf("%d written, %d warnings, %v:\n%s", written, warnings, err, &out)
		}
		unquote := strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace
		if got := []string{found[1], unquote(found[2]), unquote(found[3])}; written == 1 && !slices.Equal(got, []string{path, first, second}) {
			t.Errorf("a server reads %q", got)
		}
	})
}
