package format

import (
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

func TestChecksReadAlikeHoweverSaved(t *testing.T) {
	want := []check.Check{{URL: "https://a.test/ü", Expect: "https://b.test/", Status: 301}, {URL: "/b", Expect: check.Missing}}
	for _, file := range []string{
		"https://a.test/ü,https://b.test/,301\n/b,missing",
		"\uFEFFURL;Expect;Status\r\n https://a.test/ü ; https://b.test/ ;301,0\r\n;;\r\n/b;Missing;\r\n",
		"Launch checks\n\nnote\tstatus\texpected\turl\nold\t301 Moved\thttps://b.test/\thttps://a.test/\xFC\n\t\tmissing\t/b\n",
		"# launch\nhttps://a.test/ü,https://b.test/,301\n#/off,missing\n/b,missing",
	} {
		if got, _, err := ReadChecks("c.csv", strings.NewReader(file)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", file, got, err)
		}
	}
}

func TestInvalidListOfChecksIsRefusedWhole(t *testing.T) {
	for file, want := range map[string]string{
		"":                        "has no checks",
		"url,expect\n":            "has no checks",
		"/a,missing\n/b\n":        "c.csv: line 2: a check needs an expectation",
		"a.test,missing\n/b,/c\n": `line 1: "a.test" is not a whole URL`,
		"/a,/b,soon\n":            `"soon" is not a status`,
		"/a,/b,500\n":             "status 500",
	} {
		if got, _, err := ReadChecks("c.csv", strings.NewReader(file)); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v", file, got, err)
		}
	}
}

func FuzzChecksComeBack(f *testing.F) {
	f.Add("https://a.test/ü,https://b.test/,301\n/b,missing")
	f.Add("Launch\nurl;expect;status;page;env;headers\n/a;/content/a;;;prod;\"Cookie: a=1\nX: =b\"\n")
	f.Fuzz(func(t *testing.T, file string) {
		want, _, err := ReadChecks("c.csv", strings.NewReader(file))
		if store.KindOf(err) == store.Internal {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		var written strings.Builder
		if err := WriteChecks(&written, want); err != nil {
			t.Fatal(err)
		}
		if got, _, err := ReadChecks("c.csv", strings.NewReader(written.String())); err != nil || !slices.Equal(got, want) {
			t.Errorf("%#v is written as %q, and comes back as %#v, %v", want, written.String(), got, err)
		}
	})
}
