package pasted

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		text, want string
		several    bool
	}{
		{"https://a.test/x\r\n\r\n \"b.test/y\"\r/content/z\n", "https://a.test/x|b.test/y|/content/z", true},
		{"https://a.test/my file.html https://a.test/y\tKnown.test", "https://a.test/my file.html|https://a.test/y|Known.test", true},
		{"https://a.test/wrap\nped.html", "https://a.test/wrap|ped.html", false},
		{"https://a.test/?next=https://b.test/", "https://a.test/?next=https://b.test/", false},
		{" \n", "", false},
	} {
		entries, several := Split(c.text, []resolver.Host{{Origin: "https://known.test"}})
		if got := strings.Join(entries, "|"); got != c.want || several != c.several {
			t.Errorf("Split(%q) = %q, %t", c.text, got, several)
		}
	}
}
