package osgi

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/waymark/waymark/store/format/internal/text"
)

func TestRead(t *testing.T) {
	for _, c := range []struct{ extension, source, want string }{
		{".config", "# note\n:revision:=L\"1\"\nservice.pid=\"x\"\na=[ \\\r\n  \"x\\=\\u00e9\", \\\n \"\",\n]", `a=String["x=é" ""] []`},
		{".config", `a=i("1") b=B"TRUE" c=F"1069547520" d=D"4609434218613702656" e=[]`, `a=Long["1"] b=Boolean["true"] c=Double["1.5"] d=Double["1.5"] e=String[] []`},
		{".config", "a=\"1\"\nb=true\nc=\"2\"", `a=String["1"] c=String["2"] [{2 The value of b has no quotes`},
		{".config", `resource.resolver.mapping="[/a:/,/:/]"`, `is one string`},
		{".config", `resource.resolver.map.location="$[env:M;default\=/m]"`, `holds $[env:M;default=/m]`},
		{".config", `a="x=y"`, `line 1, column 5: a bare =`},
		{".config", "a=\"x\nb=\"y\"", `line 1, column 3: this string has no closing quote`},
		{".config", `a=["x"`, `or the end of the list`},
		{".config", `a=I"x"`, `needs a whole number`},
		{".cfg", "! note\na = x\\\n   y\nb:\\u0041\nc d", `a=String["xy"] b=String["A"] c=String["d"] []`},
		{".cfg", `<!DOCTYPE properties SYSTEM "p.dtd"><properties><entry key="a">x&lt;</entry><entry key="b"/>y</properties>`, `a=String["x<"] b=String[""] []`},
		{".cfg", `a="x"`, `a is "\"x\"": in a .cfg file`},
		{".cfg", `Resource.Resolver.Mapping=/:/`, `Write resource.resolver.mapping.`},
		{".config", "a=[\"x\"\n\"y\"]", `line 2, column 1: a comma is missing`},
		{".config", "a=\n  [\"x\\\n y\\b\"]", `a=String["x\n y\b"] []`},
		{".config", "a=\\\n[\"x\"]", `begin the value on this line`},
		{".config", "! note\na=\"x\"", `line 1, column 1: expected a setting`},
		{".cfg", `a=\b\t`, `a=String["b\t"]`},
		{".cfg", "a=\xFC", `a=String["ü"] []`},
		{".cfg", "# ü\na=ü", `a=String["ü"] [{2 A server reads a .cfg file as ISO-8859-1`},
		{".cfg.json", `{"a": 'x'}`, `a=String["x"] [{1 A server refuses single quotes`},
		{".cfg.json", `"a": "x"`, `a=String["x"] [{1 A server refuses this file`},
		{".cfg", "", `The file is empty`},
		{".cfg.json", "{\n\"resource.resolver.mapping\": [\"/a/&lt;/\"]}", `{2 resource.resolver.mapping holds &lt;`},
	} {
		config, _ := Identify(string(Resolver) + c.extension)
		settings, warnings, err := config.Read(t.Context(), []byte(c.source))
		var got string
		for name, value := range settings.All() {
			got += fmt.Sprintf("%s=%s%q ", name, value.Type, value.Items)
		}
		if got += fmt.Sprint(warnings); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s\ngot  %s\nwant %s", c.source, got, c.want)
		}
	}
}

func FuzzReadConfig(f *testing.F) {
	f.Add([]byte("# c\na=I[ \\\n\"1\",]\nb=\"\\u00e9\\=\""))
	f.Add([]byte(`<properties><entry key="a">b</entry></properties>`))
	f.Add([]byte(`{"a:Integer[]": [1], /* c */ "b": "$[env:B]"}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, extension := range []string{felixExtension, propertiesExtension, JSONExtension} {
			settings, _, err := Config{extension: extension}.Read(t.Context(), data)
			if _, placed := errors.AsType[*text.Error](err); err != nil && !placed {
				t.Errorf("the error has no line: %v", err)
			}
			for name, value := range settings.All() {
				if !isSetting(name) || !value.List && len(value.Items) != 1 {
					t.Errorf("%q is %#v", name, value)
				}
			}
		}
	})
}

func FuzzSettingComesBack(f *testing.F) {
	f.Add("/content/a b/=>/\"é😀\\\n<&#")
	f.Fuzz(func(t *testing.T, value string) {
		if !utf8.ValidString(value) {
			return
		}
		var escaped string
		for _, unit := range utf16.Encode([]rune(value)) {
			switch r := rune(unit); {
			case strings.ContainsRune(`"\= `, r):
				escaped += `\` + string(r)
			case r < ' ' || r > '~':
				escaped += fmt.Sprintf(`\u%04x`, r)
			default:
				escaped += string(r)
			}
		}
		quoted, _ := json.Marshal(value)
		sources := [][2]string{
			{felixExtension, `a="` + escaped + `"`},
			{felixExtension, "a=[ \\\r\n\"" + escaped + "\", \\\r\n]"},
			{propertiesExtension, "a : " + escaped},
			{JSONExtension, `{"a:String": ` + string(quoted) + "}"},
		}
		var inXML strings.Builder
		if err := xml.EscapeText(&inXML, []byte(value)); err == nil && !strings.Contains(inXML.String(), "\uFFFD") {
			sources = append(sources, [2]string{propertiesExtension, `<properties><entry key="a">` + inXML.String() + "</entry></properties>"})
		}
		for _, source := range sources {
			settings, _, err := Config{extension: source[0]}.Read(t.Context(), []byte(source[1]))
			if got := settings.Texts("a"); err != nil || !slices.Equal(got, []string{value}) {
				t.Errorf("%s gives %q, %v", source, got, err)
			}
		}
	})
}
