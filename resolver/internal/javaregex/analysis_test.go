package javaregex

import (
	"slices"
	"strings"
	"testing"
)

func TestRequiredSubstrings(t *testing.T) {
	for source, want := range map[string]string{
		`^(http|https)/site17.example.com.\d+/(.*)`: "http|https /site17?example?com? /",
		`^/a/(x\d+long|yy)+(maybe)?`:                "long|yy",
		`^a|b`:                                      "a|b",
		`^(a|.)(?!no)`:                              "",
		`^/all/prefix$`:                             "",
	} {
		var sets []string
		for _, set := range mustCompile(t, source).RequiredSubstrings() {
			var runs []string
			for _, run := range set {
				runs = append(runs, showPrefix(run))
			}
			sets = append(sets, strings.Join(runs, "|"))
		}
		if got := strings.Join(sets, " "); got != want {
			t.Errorf("%#q requires the substrings %q, want %q", source, got, want)
		}
	}
}

func TestMayMatch(t *testing.T) {
	parts := [][]string{{"/content", "/inhalt"}, {"", "/en", "/de"}, {".html"}}
	for source, want := range map[string]bool{
		`^/inhalt/en`:        true,
		`^/content\.html$`:   true,
		`^/x|t/d`:            true,
		`^/\w+/[a-z]{2}\.`:   true,
		`^/\w+/[a-z]{3}\.`:   false,
		`^/en`:               false,
		`^/content/en$`:      false,
		`^/(content|x)/fr.*`: false,
	} {
		if got := mustCompile(t, source).MayMatch(parts); got != want {
			t.Errorf("%#q: MayMatch = %v", source, got)
		}
	}
	if mustCompile(t, `^(/a|/b)*/c`).MayMatch(slices.Repeat([][]string{{"/a", "/b"}}, 200)) {
		t.Error("MayMatch found /c among 2^200 texts without it")
	}
}

func TestSamples(t *testing.T) {
	for source, want := range map[string][]string{
		`^[^/]+/[^/]+/foo$`:                    {"http/any.example.80/foo"},
		`^(http|https)/www.example.com.\d+/.+`: {"http/www.example.com.80/x", "https/www.example.com.80/x"},
		`^http/([^/]+)\.example\.com.80/(.*)`:  {"http/x.example.com.80/", "http/x.example.com.80/x"},
		`^/(a|(b|c))/[^/]+/[a-f]{2}`:           {"/a/x/aa", "/b/x/aa", "/c/x/aa"},
		`^(?i:/Shop)/(\w+)/\1`:                 {"/shop/x/x"},
		`^a$b`:                                 nil,
		`((a{999}){999}){999}`:                 nil,
	} {
		if got := mustCompile(t, source).Samples(); !slices.Equal(got, want) {
			t.Errorf("%#q has the samples %q, want %q", source, got, want)
		}
	}
	if len(mustCompile(t, `^/(?!x)[^/]+`).Samples()) == 0 {
		t.Error("no sample gets past a look-ahead")
	}
}

func TestInvert(t *testing.T) {
	for _, tt := range []struct {
		source, replacement, result string
		want                        []string
	}{
		{`^http/a.com.80/`, "/content/", "/content/en.html", []string{"http/a.com.80/en.html"}},
		{`^[^/]+/[^/]+/sale(\..*)`, "/c/s$1", "/c/s.json", []string{"http/any.example.80/sale.json"}},
		{`^(http|https)/(\w+).com.80/(.*)`, "/c/$2/$3", "/c/a/b/c", []string{"http/a.com.80/b/c", "https/a.com.80/b/c"}},
		{`^/(?<id>\d+)(/(.+))?$`, "/$3/${id}", "/é/12", []string{"/12/é"}},
		{`^/a/`, "/b/", "/b.html", []string{"/a/.html"}},
		{`^/a/\d`, "/old$0", "/old/a/7", []string{"/a/7"}},
		{`^/(\d+)$`, "/n/$1", "/n/x", nil},
		{`^/a`, "/b$", "/b", nil},
		{`^(.*)(.*)(.*)(.*)(.*)`, "$1$2$3$4$5!", strings.Repeat("a", 100), nil},
	} {
		if got := mustCompile(t, tt.source).Invert(tt.replacement, tt.result); !slices.Equal(got, tt.want) {
			t.Errorf("%#q with %#q gives %q from %q, want %q", tt.source, tt.replacement, tt.result, got, tt.want)
		}
	}
}
