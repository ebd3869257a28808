package docview

import (
	"encoding/xml"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

func TestParseValue(t *testing.T) {
	one, list := resolver.Text, resolver.Texts
	for text, want := range map[string]struct {
		value   resolver.Value
		dropped string
	}{
		``:                   {value: one("")},
		`a,b]`:               {value: one("a,b]")},
		`[]`:                 {value: list()},
		`[\0]`:               {value: list("")},
		`[,]`:                {value: list("", "")},
		`[a, b`:              {value: list("a", " b")},
		`[/([a-z]{2})]`:      {value: list("/([a-z]{2})")},
		`[a{1,2},b{1\,2}]`:   {value: list("a{1", "2}", "b{1,2}")},
		`\[^/]+/x`:           {value: one("[^/]+/x")},
		`[^/]+/x`:            {value: list("^/]+/x")},
		`a\\.\\d`:            {value: one(`a\.\d`)},
		`\ud83d\ude00\u00e9`: {value: one("😀é")},
		`a\.b\n`:             {one("a.bn"), `\.`},
		`a\`:                 {one("a"), `\`},
		`{Long}301`:          {value: resolver.Long(301)},
		`{undefined}[a]`:     {value: list("a")},
	} {
		got, dropped, err := ParseValue("p", text)
		if err != nil || !got.Equal(want.value) || dropped != want.dropped {
			t.Errorf("%s: got %#v, %q, %v", text, got, dropped, err)
		}
	}
	for _, text := range []string{`{long}1`, `{a`, `c:\users`} {
		if _, _, err := ParseValue("p", text); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string]struct{ inXML, onDisk string }{
		"jcr:content": {"jcr:content", "_jcr_content"},
		"404":         {"_x0034_04", "404"},
		"(.+)$":       {"_x0028_._x002b__x0029__x0024_", "(.+)$"},
		"_a_b":        {"_a_b", "__a_b"},
		"_ab":         {"_ab", "_ab"},
		"a_b:c:d":     {"a_b:c_x003a_d", "a_b%3ac%3ad"},
		"_x0020_%":    {"_x005f_x0020__x0025_", "__x0020_%25"},
	} {
		if got := EncodeName(name); got != want.inXML {
			t.Errorf("%s in XML is %s", name, got)
		}
		if got := FileName(name); got != want.onDisk {
			t.Errorf("%s on disk is %s", name, got)
		}
	}
}

func FuzzEscapesComeBack(f *testing.F) {
	for _, seed := range []string{"", "[a,b]", `{x}\`, "]", "\x00\n😀", "_x0041", "_x0041(", "_a:b", ":a", "a:", "__", "%41", "xmlns", "1:2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return
		}
		for _, want := range []resolver.Value{resolver.Text(text), resolver.Texts(text), {Type: resolver.TypePath, List: true, Items: []string{text, text}}} {
			if got, dropped, err := ParseValue("p", FormatValue("p", want)); err != nil || dropped != "" || !got.Equal(want) {
				t.Errorf("%#v comes back as %#v, %q, %v", want, got, dropped, err)
			}
		}
		if got := NodeName(FileName(text)); got != text {
			t.Errorf("the file name %q comes back as %q", text, got)
		}
		if got := DecodeName(EncodeName(text)); got != text {
			t.Errorf("the XML name %q comes back as %q", text, got)
		}
		if _, err := xml.NewDecoder(strings.NewReader("<" + EncodeName(text) + "/>")).Token(); err != nil && text != "" {
			t.Errorf("%q: %v", text, err)
		}
	})
}

func FuzzParseValue(f *testing.F) {
	for _, seed := range []string{`{Long}[1,2]`, `[a\,b,\0]`, `\u00e9\`, `{Boolean}TRUE`, `{Double}1e3`, `{Binary}`, `{Name`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, dropped, err := ParseValue("p", text)
		if err != nil || dropped != "" || !utf8.ValidString(text) {
			return
		}
		if got, _, err := ParseValue("p", FormatValue("p", want)); err != nil || !got.Equal(want) {
			t.Errorf("%#v comes back as %#v, %v", want, got, err)
		}
	})
}

func TestFileNamesSuitWindows(t *testing.T) {
	for _, c := range [][2]string{{"aux", "%61ux"}, {"COM1.map", "%43OM1.map"}, {"console", "console"}, {"map.", "map%2e"}, {"map ", "map%20"}} {
		node, want := c[0], c[1]
		if got := FileName(node); got != want || NodeName(got) != node {
			t.Errorf("%q is %q, want %q", node, got, want)
		}
	}
}
