package shorturls

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

func FuzzReplacingTextLeavesGroupsAlone(f *testing.F) {
	f.Add("https://a.example/1/", "?price=$1", "1", `$2\`)
	f.Add(`/a\`, "#a", "a", "")
	f.Fuzz(func(t *testing.T, head, tail, find, with string) {
		if find == "" || !utf8.ValidString(head+"/"+tail+"/"+find+"/"+with) {
			return
		}
		join := func(head, tail string) string {
			return resolver.QuoteReplacement(head) + "${rest}" + resolver.QuoteReplacement(tail)
		}
		want := join(strings.ReplaceAll(head, find, with), strings.ReplaceAll(tail, find, with))
		if got := replaceLiterals(join(head, tail), find, with); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
