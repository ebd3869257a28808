package resolver

import (
	"encoding/json"
	"strings"
	"testing"
)

// parseTree reads JSON in which an object is a child and all else a property.
func parseTree(t testing.TB, text string) *Tree {
	t.Helper()
	editor := new(Tree).Edit()
	var read func(path string, object json.RawMessage)
	read = func(path string, object json.RawMessage) {
		must(t, editor.Put(path, Props{}))
		decoder := json.NewDecoder(strings.NewReader(string(object)))
		_, err := decoder.Token()
		must(t, err)
		for decoder.More() {
			key, err := decoder.Token()
			must(t, err)
			name, _ := key.(string)
			var raw json.RawMessage
			must(t, decoder.Decode(&raw))
			if raw[0] == '{' {
				read(Join(path, name), raw)
				continue
			}
			var value Value
			must(t, json.Unmarshal(raw, &value))
			must(t, editor.Put(path, editor.Node(path).Props().With(name, value)))
		}
	}
	read("/", json.RawMessage(text))
	return editor.Commit()
}

// site returns a resolver with the default settings.
func site(t testing.TB, tree string) *Resolver {
	t.Helper()
	return New(parseTree(t, tree), ReadSettings(Props{}))
}

// request parses a URL. The empty one is no request.
func request(t testing.TB, url string) Request {
	t.Helper()
	if url == "" {
		return Request{}
	}
	req, err := ParseRequest(url)
	must(t, err)
	return req
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
