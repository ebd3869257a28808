// Package treetest lets tests write a site as a few short lines.
package treetest

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// Edit applies lines of the form "PATH NAME=ITEM,ITEM...", which give a node
// just those properties, or "-PATH", which deletes it if it is there. A name
// with no dot or colon gets "sling:" in front.
func Edit(t testing.TB, s *resolver.Snapshot, lines ...string) *resolver.Snapshot {
	t.Helper()
	editor := s.Tree().Edit()
	for _, line := range lines {
		words := strings.Fields(line)
		var err error
		if path, deletes := strings.CutPrefix(words[0], "-"); !deletes {
			err = editor.Put(path, props(words[1:]))
		} else if editor.Node(path) != nil {
			err = editor.Delete(path)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return s.Next(editor.Commit())
}

func props(words []string) resolver.Props {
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
