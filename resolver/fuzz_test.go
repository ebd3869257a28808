package resolver

import (
	"strings"
	"testing"
)

func FuzzRequestComesBack(f *testing.F) {
	for _, seed := range []string{"https://a.com/a%20b.html?x=1#y", "HTTP://u:p@[::1]:81", "/a%b?c", "a/é", "ftp://a:0/%2F%ff", "a://::", "http://a::80"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := ParseRequest(text)
		if err != nil || len(want.URL()) > MaxURLLength {
			return
		}
		if !strings.HasPrefix(want.Path, "/") {
			t.Errorf("the path %q has no leading slash", want.Path)
		}
		if got, err := ParseRequest(want.URL()); err != nil || got.Subject() != want.Subject() || got.Query != want.Query {
			t.Errorf("%#v is written as %q, and comes back as %#v, %v", want, want.URL(), got, err)
		}
	})
}

func FuzzHeaderComesBack(f *testing.F) {
	for _, seed := range []string{"accept-language: de, en;q=0.5", "Cookie: a=1\r\n\r\ncookie:b=2", "X:", "A : \xff\rb"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := ParseHeader(text)
		if err != nil || len(want.String()) > MaxURLLength {
			return
		}
		if got, err := ParseHeader(want.Lines()...); err != nil || got != want {
			t.Errorf("%q comes back as %q, %v", want, got, err)
		}
	})
}

// FuzzRules puts one text wherever a rule can be written, and asks questions of the outcome.
func FuzzRules(f *testing.F) {
	for _, seed := range []string{"/content/:/", "/content/(.+)</$1", "/a>/b", "/-/", "::", "https://a.com:443/v.html", "$[config:a;default=b]", `^(\w+)\.\d+$`} {
		f.Add(seed, "/a.html")
	}
	f.Fuzz(func(t *testing.T, text, path string) {
		rule := ParseMapping(text)
		hasBothSides := strings.HasPrefix(text, rule.Inside) && strings.HasSuffix(text, rule.Outside)
		hasDirection := rule.Incoming || rule.Outgoing
		if !hasBothSides || !hasDirection {
			t.Errorf("%q is read as %+v", text, rule)
		}
		req, err := ParseRequest(path)
		if err != nil {
			return
		}
		for _, place := range []struct{ node, property string }{
			{EnvironmentsPath + "/fuzzed", settingPrefix + "mapping"},
			{EnvironmentsPath + "/fuzzed", settingPrefix + "virtual"},
			{"/etc/map/http/localhost.80", PropMatch},
			{"/etc/map/http/localhost.80", PropInternalRedirect},
			{"/etc/map/http/localhost.80", PropRedirect},
			{"/content/a", PropVanityPath},
			{"/content/a", PropAlias},
		} {
			editor := new(Tree).Edit()
			must(t, editor.Put(EnvironmentsPath+"/fuzzed", Props{}))
			must(t, editor.Put("/etc/map/http/localhost.80", Props{}.With(PropInternalRedirect, Text("/content"))))
			must(t, editor.Put(place.node, editor.Node(place.node).Props().With(place.property, Texts(validText(text)))))
			r, err := NewSnapshot(editor.Commit()).Resolver("fuzzed")
			must(t, err)
			plain, plainErr := r.Resolve(req)
			traced, _, tracedErr := r.TraceResolve(req)
			if plain.Kind != traced.Kind || plain.Path != traced.Path || plain.Target != traced.Target || (plainErr == nil) != (tracedErr == nil) {
				t.Errorf("as %s: the answer is %+v, %v, but with a trace %+v, %v", place.property, plain, plainErr, traced, tracedErr)
			}
			r.Addresses("/content/a")
			r.Hosts()
		}
	})
}

func FuzzParseTree(f *testing.F) {
	f.Add([]byte(`{"a": {"b": ["x", "\u00fc"], "c": {"d": 1.5, "e": null}}, "a": {"f": true}}`))
	f.Add([]byte("\uFEFF {\"..\": {}}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		tree, err := ParseTree(data)
		if err != nil {
			return
		}
		for path, node := range tree.Walk("/") {
			must(t, CheckPath(path))
			if tree.Node(path) != node {
				t.Errorf("the node %q is not found at its path", path)
			}
			_, err := node.Props().MarshalJSON()
			must(t, err)
		}
	})
}
