package slingjson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// outline writes a node as name(property:Type=value child(...)).
func outline(node *resolver.Node) string {
	var parts []string
	for name, value := range node.Props().All() {
		parts = append(parts, fmt.Sprintf("%s:%s=%s", name, value.Type, value))
	}
	for child := range node.Children() {
		parts = append(parts, outline(child))
	}
	return node.Name() + "(" + strings.Join(parts, " ") + ")"
}

func TestRead(t *testing.T) {
	for name, c := range map[string]struct{ in, want, warning string }{
		"order":          {in: `{"z": {"b": {}, "a": {}, "p": "1"}, "y": {}}`, want: "(z(p:String=1 b() a()) y())"},
		"odd names":      {in: `{".+\\.example": {"(stories)": {}}}`, want: `(.+\.example((stories)()))`},
		"numbers":        {in: `{"a": -3, "b": 301.0, "c": 1e3}`, want: "(a:Long=-3 b:Double=301.0 c:Double=1e3)"},
		"minus zero":     {in: `{"a": -0}`, want: "(a:Long=0)"},
		"null":           {in: `{"a": null, "b": false}`, want: "(b:Boolean=false)"},
		"lists":          {in: `{"a": [], "b": [1, null, 2], "c": ["x", 1]}`, want: "(a:String=[] b:Long=[1, 2] c:String=[x, 1])"},
		"date":           {in: `{"a": "2014-11-27T13:26:00.000+01:00"}`, want: "(a:Date=2014-11-27T13:26:00.000+01:00)"},
		"no date":        {in: `{"a": "2014-11-27T13:26:00.000Z"}`, want: "(a:String=2014-11-27T13:26:00.000Z)"},
		"typed keys":     {in: `{"jcr:path:a": "/x", "jcr:name": "n"}`, want: "(a:Path=/x jcr:name:String=n)"},
		"ignored keys":   {in: `{"jcr:uuid": "1", "security:acl": [{"a": 1}], "security:principals": {}}`, want: "()"},
		"escapes":        {in: `{"a": "\u00fc\ud83d\ude00\/\"\t"}`, want: "(a:String=ü😀/\"\t)"},
		"comments":       {in: "/* a */ { // it's\n'a' /**/ : '//it\\'s \"'} //", want: `(a:String=//it's ")`},
		"no braces":      {in: `"a": {}, "b": 1`, want: "(b:Long=1 a())"},
		"pasted spaces":  {in: "{\u00A0\"a\":\u00A01}", want: "(a:Long=1)"},
		"charset":        {in: "#ISO-8859-15\n{\"a\": \"\xA4\"}", want: "(a:String=€)"},
		"ordered":        {in: `{"SLING:ordered": [{"k": {}, "SLING:name": "b"}, {"SLING:name": "a"}]}`, want: "(b(k()) a())"},
		"mixed list":     {in: `{"a": [1, "x"]}`, want: "(a:String=[1, x])", warning: "list of strings"},
		"nested list":    {in: `{"a": [{"b": 1}]}`, want: "()", warning: `"a" is skipped`},
		"node twice":     {in: `{"a": {"x": {}}, "a": {"y": {}}}`, want: "(a(y()))", warning: "given twice"},
		"property twice": {in: `{"a": 1, "a": 2}`, want: "(a:Long=2)", warning: "given twice"},
	} {
		document, err := Read(t.Context(), []byte(c.in))
		node, warnings := document.Root, document.Warnings
		if got := outline(node); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, c.want)
		}
		if (len(warnings) > 0) != (c.warning != "") || !strings.Contains(fmt.Sprint(warnings), c.warning) {
			t.Errorf("%s: warnings are %v", name, warnings)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for in, want := range map[string]string{
		" ":                                  "the file is empty",
		`[]`:                                 `line 1, column 1: expected "{"`,
		"{\n \"ü\": 1\n \"b\": 2}":           `line 3, column 2: expected a comma or "}"`,
		`{"ü": 1,}`:                          "line 1, column 8: nothing follows this comma",
		`{"a": {`:                            "cut short",
		`{a: 1}`:                             "a name in quotes",
		`{"a" 1}`:                            "a colon",
		`{"a": True}`:                        "text needs quotes",
		`{"a": 01}`:                          "text needs quotes",
		`{"a": "x\.y"}`:                      `\. is not an escape`,
		`{"a": "\ud83d"}`:                    "half of a character",
		"{\"a\": \"x\n}":                     "column 7: this string has no closing quote",
		`{} {}`:                              "the end of the file",
		`{/* }`:                              "never closed",
		`{"a/b": {}}`:                        "holds a slash",
		`{"..": {}}`:                         `".." cannot be the name`,
		`{"": 1}`:                            `"" cannot be the name`,
		`{"a\u0000": {}}`:                    "not text",
		`{"SLING:ordered": [{}]}`:            "needs one SLING:name",
		strings.Repeat(`{"a":`, 5000):        "levels deep",
		`{"a":` + strings.Repeat("[", 50000): "levels deep",
	} {
		if _, err := Read(t.Context(), []byte(in)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", in, err, want)
		}
	}
}

// texts lists all of a subtree but its types, of which JSON has fewer.
func texts(node *resolver.Node) (lines []string) {
	for name, value := range node.Props().All() {
		if !isIgnored(name) && name != orderedKey { // They get in behind a type's prefix.
			lines = append(lines, fmt.Sprintf("%q %t %q", name, value.List, value.Items))
		}
	}
	for child := range node.Children() {
		lines = append(lines, fmt.Sprintf("%q %s", child.Name(), texts(child)))
	}
	return lines
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(`{"a": {"b": ["x\u00fc", 1.5, null]}, "c": true}`))
	f.Add([]byte("#UTF-8 'SLING:ordered': [{'SLING:name': 'a'}] /**/"))
	f.Add([]byte(`{"SLING:ordered": [{"SLING:name": ":jcr:data"}], "jcr:path:p": "/x"}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		read, err := Read(t.Context(), data)
		if err != nil {
			if strings.Contains(err.Error(), "expected a comma") && json.Valid(data) {
				t.Errorf("well-formed JSON is refused: %v", err)
			}
			return
		}
		var written bytes.Buffer
		if err := Write(&written, "/", read.Root, func(string, string) {}); err != nil || !json.Valid(written.Bytes()) {
			t.Fatalf("%v, or not strict JSON: %s", err, &written)
		}
		again, err := Read(t.Context(), written.Bytes())
		if err != nil || !slices.Equal(texts(again.Root), texts(read.Root)) {
			t.Errorf("%s comes back as %s, %v", texts(read.Root), texts(again.Root), err)
		}
	})
}

func BenchmarkReadMillionPages(b *testing.B) {
	var file bytes.Buffer
	file.WriteString(`{"content": {"jcr:title": "Sites"`)
	for site := range 1000 {
		fmt.Fprintf(&file, `, "site-%d": {"jcr:title": "Site"`, site)
		for page := range 1000 {
			fmt.Fprintf(&file, `, "page-%d": {"jcr:title": "Page %d of site number %d"`, page, page, site)
			if page%10 == 0 {
				fmt.Fprintf(&file, `, "sling:alias": "seite-%d", "sling:vanityPath": "/v-%d-%d"`, page, site, page)
			}
			file.WriteString("}")
		}
		file.WriteString("}")
	}
	file.WriteString("}}")
	b.SetBytes(int64(file.Len()))
	for b.Loop() {
		if _, err := Read(b.Context(), file.Bytes()); err != nil {
			b.Fatal(err)
		}
	}
}
