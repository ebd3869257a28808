package lint

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestPluginFindings(t *testing.T) {
	const (
		query    = `"sling:plugin": "query", "name": "id", `
		language = `"sling:plugin": "language", "values": ["de", "fr"], `
	)
	for _, test := range []struct {
		props string
		code  Code
		says  string
	}{
		{`"sling:plugin": "weather"`, InvalidPlugin, "the known ones are"},
		{language + `"targets": "/content/de"`, InvalidPlugin, "2 values but 1"},
		{language + `"targets": ["/content/de/sale", "/content/fr/emplois"]`, "", ""},
		{language + `"targets": ["/content/de/sale", "/content/fr/gone"]`, DeadTarget, "/content/fr/gone"},
		{
			language + `"targets": ["/content/de/sale", "https://www.example.de/go"]`,
			RedirectLoop, "given Accept-Language: fr",
		},
		{query + `"values": "7", "targets": "https://www.example.de/sale"`, "", ""},
		{query + `"values": "7", "targets": "https://www.example.de/go?id=7"`, RedirectLoop, "its own target"},
		{query + `"patterns": "true", "values": "(.+)", "targets": "https://www.example.de/$1"`, "", ""},
		{query + `"patterns": "true", "values": "(.+)", "targets": "https://www.example.de$1"`, OpenRedirect, "other.test"},
		{`"sling:plugin": "cookie", "name": "to", "patterns": "true", "values": "(.+)", "targets": "https://$1/"`, OpenRedirect, "given Cookie: to="},
	} {
		var fields map[string]any
		if err := json.Unmarshal([]byte("{"+test.props+"}"), &fields); err != nil {
			t.Fatal(err)
		}
		props := resolver.Props{}.With(resolver.PropMatch, resolver.Text("go(?:)$"))
		for name, field := range fields {
			if list, ok := field.([]any); ok {
				props = props.With(name, resolver.Texts(list[0].(string), list[1].(string)))
			} else {
				props = props.With(name, resolver.Text(field.(string)))
			}
		}
		site := soundSite(t)
		editor := site.Tree().Edit()
		// The plugin goes ahead of this rule, and hides it only if it never passes.
		behind := resolver.NewProps(map[string]resolver.Value{
			resolver.PropMatch:            resolver.Text("go$"),
			resolver.PropInternalRedirect: resolver.Text("/content/de/sale"),
		})
		if err := errors.Join(editor.Put(de+"/go", props), editor.Put(de+"/behind", behind)); err != nil {
			t.Fatal(err)
		}
		findings := findingsOf(t, site.Next(editor.Commit()))
		asExpected := len(findings) == 0
		if test.code != "" {
			asExpected = len(findings) == 1 && findings[0].Code == test.code &&
				strings.Contains(findings[0].Message, test.says)
		}
		if !asExpected {
			t.Errorf("%s: got %+v", test.props, findings)
		}
	}
}
