// Package treetest lets tests write a site as a few short lines.
package treetest

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// Edit returns the snapshot that follows from applying the lines to s:
//
//	/content/de/visit alias=besuch,gaeste   gives the node just these properties
//	-/content/de/visit                      deletes the node, if it is there
//
// A property name with no dot or colon gets "sling:" in front.
func Edit(t testing.TB, s *resolver.Snapshot, lines ...string) *resolver.Snapshot {
	t.Helper()
	editor := s.Tree().Edit()
	for _, line := range lines {
		if err := apply(editor, line); err != nil {
			t.Fatal(err)
		}
	}
	return s.Next(editor.Commit())
}

func apply(editor *resolver.Editor, line string) error {
	words := strings.Fields(line)
	path, deletes := strings.CutPrefix(words[0], "-")
	if !deletes {
		return editor.Put(path, parseProps(words[1:]))
	}
	if editor.Node(path) == nil {
		return nil
	}
	return editor.Delete(path)
}

func parseProps(words []string) resolver.Props {
	values := map[string]resolver.Value{}
	for _, word := range words {
		name, items, _ := strings.Cut(word, "=")
		if !strings.ContainsAny(name, ".:") {
			name = "sling:" + name
		}
		values[name] = resolver.Texts(strings.Split(items, ",")...)
	}
	return resolver.NewProps(values)
}

// Default returns the resolver of the default environment.
func Default(t testing.TB, s *resolver.Snapshot) *resolver.Resolver {
	t.Helper()
	r, err := s.Resolver("")
	if err != nil {
		t.Fatal(err)
	}
	return r
}
