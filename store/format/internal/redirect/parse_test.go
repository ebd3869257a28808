package redirect

import (
	"slices"
	"testing"
)

func FuzzAddressComesBack(f *testing.F) {
	for _, text := range []string{"/a%20b/%25?id=7+1", "Bücher.example:8443/x", "http://[::1]:81//a", "//a.example./http/b#c", "old.html"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		sources, _ := ParseSources(text, nil)
		for _, source := range sources {
			if again, err := ParseSources(source.String(), nil); !slices.Equal(again, []Source{source}) {
				t.Errorf("%s comes back as %v, %v", source, again, err)
			}
			source.Param = Param{}
			if again, ok := sourceOfPattern("^" + originKey(source.Origin) + padMatch(source.match(), 2)); !ok || again != source {
				t.Errorf("the rule for %s is read as one for %s", source, again)
			}
		}
		if target, err := ParseTarget(text); err == nil {
			if again, err := ParseTarget(FormatTarget(target)); err != nil || again != target {
				t.Errorf("the target %q comes back as %q, %v", target, again, err)
			}
		}
	})
}
