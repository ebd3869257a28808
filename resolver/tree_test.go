package resolver

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func paths(tree *Tree) string {
	var all []string
	for path := range tree.Walk("/") {
		all = append(all, path)
	}
	return strings.Join(all[1:], " ")
}

func TestEditor(t *testing.T) {
	const start = `{"a": {"x": {}}, "b": {}, "c": {}}`
	over := parseTree(t, `{"d": {}, "a": {"y": {}}}`).Root()
	deep := strings.Repeat("/n", MaxDepth)
	for _, test := range []struct {
		name, want, wantErr string
		edit                func(*Editor) error
	}{
		{"put creates ancestors", "/a /a/x /b /c /d /d/e", "", func(e *Editor) error { return e.Put("/d/e", Props{}) }},
		{"rename keeps the place", "/z /z/x /b /c", "", func(e *Editor) error { return e.Move("/a", "/z") }},
		{"a moved node comes last", "/a /a/x /a/b /c", "", func(e *Editor) error { return e.Move("/b", "/a/b") }},
		{"order leaves others alone", "/c /b /a /a/x", "", func(e *Editor) error { return e.Order("/", []string{"c", "a"}) }},
		{"merge appends", "/a /a/x /a/y /b /c /d", "", func(e *Editor) error { return e.Merge("/", over) }},
		{"delete", "/b /c", "", func(e *Editor) error { return e.Delete("/a") }},

		{"delete the root", "", "root cannot", func(e *Editor) error { return e.Delete("/") }},
		{"delete nothing", "", "no node at /q", func(e *Editor) error { return e.Delete("/q") }},
		{"move into itself", "", "into itself", func(e *Editor) error { return e.Move("/a", "/a/x/a") }},
		{"move onto a node", "", "already", func(e *Editor) error { return e.Move("/a", "/b") }},
		{"move to no parent", "", "no node at /q", func(e *Editor) error { return e.Move("/a", "/q/a") }},
		{"merge too deep", "", "levels deep", func(e *Editor) error { return e.Merge(deep, over) }},
		{"order an unknown child", "", `no child named "q"`, func(e *Editor) error { return e.Order("/", []string{"b", "q"}) }},
		{"order twice", "", "twice", func(e *Editor) error { return e.Order("/", []string{"b", "a", "b"}) }},
		{"relative path", "", "begin with a slash", func(e *Editor) error { return e.Put("a", Props{}) }},
		{"dots", "", `".."`, func(e *Editor) error { return e.Put("/a/../b", Props{}) }},
		{"doubled slash", "", "slash", func(e *Editor) error { return e.Put("/a//b", Props{}) }},
		{"not text", "", "not text", func(e *Editor) error { return e.Put("/\xff", Props{}) }},
	} {
		t.Run(test.name, func(t *testing.T) {
			tree := parseTree(t, start)
			editor := tree.Edit()
			err := test.edit(editor)
			if test.wantErr != "" {
				test.want = paths(tree)
				checkError(t, err, test.wantErr)
			} else {
				must(t, err)
			}
			if got := paths(editor.Commit()); got != test.want {
				t.Errorf("got %s, want %s", got, test.want)
			}
		})
	}
}

func TestWithin(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"/a", "/a"}: true, {"/a/b", "/a"}: true, {"/a", "/"}: true,
		{"/ab", "/a"}: false, {"/a", "/a/b"}: false, {"/a", ""}: false,
	} {
		if got := Within(pair[0], pair[1]); got != want {
			t.Errorf("Within(%q) = %t", pair, got)
		}
	}
}

func TestPropsKeepTheirStoredForm(t *testing.T) {
	props := NewProps(map[string]Value{"n": Long(7), "list": Texts("a", ""), "none": Texts()})
	const stored = "\x04list\x04\x80\x01a\x00\x01n\x03\x01\x017\x04none\x01\x80"
	if got, _ := props.AppendBinary(nil); string(got) != stored {
		t.Errorf("stored as %q", got)
	}
	var read Props
	if err := read.UnmarshalBinary([]byte(stored)); err != nil || read != props {
		t.Errorf("read back as %v, %v", read, err)
	}
	for _, damaged := range []string{stored[:8], "\x01a\x01\x00", "\x01a\x02\x7f\x00", "\x01b\x01\x80\x01a\x01\x80", "\xff\xff\xff\xff\xff"} {
		checkError(t, read.UnmarshalBinary([]byte(damaged)), "damaged")
	}
}

func TestPropsConvert(t *testing.T) {
	props := parseTree(t, `{"text": "301", "fraction": 301.9, "word": "301.0", "list": ["TRUE", "x"], "empty": []}`).Root().Props()
	for name, want := range map[string]int64{"text": 301, "fraction": 301, "word": 0, "empty": 0, "absent": 0} {
		if got, ok := props.Int(name); got != want || ok != (want != 0) {
			t.Errorf("Int(%s) = %d, %t", name, got, ok)
		}
	}
	if !props.Bool("list") || props.Bool("text") || !slices.Equal(props.Texts("text"), []string{"301"}) {
		t.Error("lists and single values do not read as each other")
	}
}

func TestChangedProps(t *testing.T) {
	before := NewProps(map[string]Value{"same": Text("1"), "gone": Text("1"), "value": Text("1"), "type": Text("1")})
	after := NewProps(map[string]Value{"same": Text("1"), "new": Text("1"), "value": Text("2"), "type": {List: true, Items: []string{"1"}}})
	if got, want := before.Changed(after), []string{"gone", "new", "type", "value"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestValueJSON(t *testing.T) {
	for _, text := range []string{`"a"`, `"7"`, `7`, `1.5`, `true`, `[]`, `["a"]`, `[1,2]`} {
		var value Value
		must(t, json.Unmarshal([]byte(text), &value))
		if got, err := json.Marshal(value); err != nil || string(got) != text {
			t.Errorf("%s comes back as %s, %v", text, got, err)
		}
	}
	for _, text := range []string{`{}`, `[[1]]`, `[null]`} {
		checkError(t, json.Unmarshal([]byte(text), new(Value)), "a property is")
	}
}
