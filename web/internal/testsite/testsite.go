// Package testsite builds the small site that the console's tests work on.
//
// www.example.de serves /content/acme/de, www.example.com serves
// /content/acme/en, and example.com redirects to the latter; all are https.
// The users are "admin", "viewer", and "author", who is granted the German tree.
package testsite

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Password is every user's password.
const Password = "correct horse battery"

// Open opens the store in dir until the test ends.
func Open(t testing.TB, dir string, options ...resolver.Option) *store.Store {
	t.Helper()
	st, err := store.Open(dir, store.Options{Resolver: options})
	check(t, err)
	t.Cleanup(func() { check(t, st.Close()) })
	return st
}

// Folder returns a new data folder that holds the site.
func Folder(t testing.TB) string {
	t.Helper()
	original.Do(func() { original.files = build(t) })
	dir := t.TempDir()
	for name, content := range original.files {
		check(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	return dir
}

// original is built once and then copied, because hashing passwords is slow by design.
var original struct {
	sync.Once
	files map[string][]byte
}

func build(t testing.TB) map[string][]byte {
	t.Helper()
	dir := t.TempDir()
	st, err := store.Open(dir, store.Options{})
	check(t, err)
	_, err = st.Commit(t.Context(), store.Change{Author: "admin", Ops: content()}, nil)
	check(t, err)
	check(t, st.AddUser(store.User{Name: "admin", Role: store.Admin}, Password))
	author := store.User{Name: "author", Role: store.Author, Grants: []string{"/content/acme/de"}}
	check(t, st.AddUser(author, Password))
	check(t, st.AddUser(store.User{Name: "viewer", Role: store.Viewer}, Password))
	check(t, st.Close())

	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string][]byte{}
	for _, entry := range entries {
		files[entry.Name()], err = os.ReadFile(filepath.Join(dir, entry.Name()))
		check(t, err)
	}
	return files
}

func content() []store.Op {
	return []store.Op{
		Set("/etc/map/https/www.example.de.443", resolver.PropInternalRedirect, "/content/acme/de"),
		Set("/etc/map/https/www.example.com.443", resolver.PropInternalRedirect, "/content/acme/en"),
		Set("/etc/map/https/example.com.443", resolver.PropRedirect, "https://www.example.com"),
		Set("/content/acme/de/jcr:content", resolver.PropTitle, "Startseite"),
		Set("/content/acme/de/visitors/jcr:content", resolver.PropTitle, "Besucher", resolver.PropAlias, "besucher"),
		Set("/content/acme/de/visitors/hours/jcr:content",
			resolver.PropTitle, "Opening hours", resolver.PropAlias, "zeiten"),
		Set("/content/acme/de/jobs/jcr:content", resolver.PropTitle, "Stellen"),
		Set("/content/acme/en/jcr:content", resolver.PropTitle, "Home"),
		Set("/content/acme/en/about/jcr:content", resolver.PropTitle, "About us"),
		Set("/content/acme/en/jobs/jcr:content", resolver.PropTitle, "Jobs"),
		Set(resolver.EnvironmentsPath + "/prod.publish"),
	}
}

// Set returns the operation that sets text properties, given as names and values in turn.
func Set(path string, props ...string) store.Set {
	op := store.Set{Path: path}
	for i := 0; i+1 < len(props); i += 2 {
		op.Props = op.Props.With(props[i], resolver.Text(props[i+1]))
	}
	return op
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
