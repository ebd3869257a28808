package main

import (
	"slices"
	"strings"
	"testing"
)

// An edit changes the text from which promises are read.
type edit struct {
	old, new string
	breaks   promise // one of those that it breaks; "" if it must break none
}

func checkEdits(t *testing.T, text string, list func(string) []promise, edits []edit) {
	t.Helper()
	for _, e := range edits {
		if !strings.Contains(text, e.old) {
			t.Fatalf("the text lacks %q", e.old)
		}
		broken := missing(list(text), list(strings.Replace(text, e.old, e.new, 1)))
		if e.breaks == "" && len(broken) > 0 {
			t.Errorf("%q to %q: broke %q, want nothing", e.old, e.new, broken)
		}
		if e.breaks != "" && !slices.Contains(broken, e.breaks) {
			t.Errorf("%q to %q: broke %q, want %q", e.old, e.new, broken, e.breaks)
		}
	}
}

func TestChangesToACommand(t *testing.T) {
	const help = `Usage: waymark add --role=ROLE <name> [flags]

Flags:
  -h, --help         Show help.
      --role=ROLE    The role.
      --data=DIR     The folder. Default: data ($WAYMARK_DATA).
`
	checkEdits(t, help, func(text string) []promise { return promisesOfHelp("waymark add", text) }, []edit{
		{"The folder.", "A directory.", ""},
		{"=DIR", "=FOLDER", ""},
		{"Flags:", "Flags:\n      --new    Something.", ""},
		{"--data=", "--dir=", "flag waymark add --data takes a value"},
		{"--data=DIR", "--data", "flag waymark add --data takes a value"},
		{"-h, ", "", "flag waymark add --help is also -h"},
		{"_DATA", "_DIR", "flag waymark add --data is also $WAYMARK_DATA"},
		{"Default: data", "Default: store", "flag waymark add --data defaults to data"},
		{" <name>", " --data=DIR <name>", "command waymark add --role <name>"},
	})
}

func TestChangesToTheAPI(t *testing.T) {
	const document = `{"paths": {"/a": {"get": {"operationId": "getA", "summary": "Read",
		"parameters": [{"name": "q", "in": "query", "schema": {"type": "string"}}]}}},
		"components": {"schemas": {
			"Answer": {"type": "object", "required": ["n"], "properties": {"n": {"type": "integer"}}},
			"AddRequest": {"type": "object", "required": ["id"], "properties": {"id": {}, "kind": {"type": "string", "enum": ["x"]}}}}}}`
	list := func(text string) []promise {
		promises, err := promisesOfOpenAPI([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		return promises
	}
	checkEdits(t, document, list, []edit{
		{"Read", "Look", ""},
		{`["n"]`, `["m", "n"]`, ""},
		{`["x"]`, `["y", "x"]`, ""},
		{`"get"`, `"post"`, "API route GET /a is called getA"},
		{`"q"`, `"query"`, `API route GET /a query parameter q is of type "string"`},
		{`"in"`, `"required": true, "in"`, "API route GET /a needs only []"},
		{`"Answer"`, `"Reply"`, `schema Answer is of type "object"`},
		{"integer", "string", `schema Answer.n is of type "integer"`},
		{`["n"]`, `[]`, "schema Answer.n is always there"},
		{`["x"]`, `["y"]`, `schema AddRequest.kind may be "x"`},
		{`["id"]`, `[]`, ""},
		{`["id"]`, `["kind"]`, "schema AddRequest needs only [id]"},
		{`["id"]`, `["id", "new"]`, "schema AddRequest needs only [id]"},
	})
}
