package impact

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

func TestMovingManyVanityPathsDoesNotAskEachOnEveryHost(t *testing.T) {
	const hosts, pages = 30, 150
	editor := new(resolver.Tree).Edit()
	put := func(path, name, value string) {
		if err := editor.Put(path, resolver.Props{}.With(name, resolver.Text(value))); err != nil {
			t.Fatal(err)
		}
	}
	for i := range hosts {
		put(fmt.Sprintf("/etc/map/https/h%d.test.443", i), resolver.PropInternalRedirect, fmt.Sprint("/content/h", i))
	}
	for i := range pages {
		put(fmt.Sprint("/content/h0/old/p", i), resolver.PropVanityPath, fmt.Sprint("/a-long-vanity-path-", i))
	}
	before := resolver.NewSnapshot(editor.Commit())
	editor = before.Tree().Edit()
	if err := editor.Move("/content/h0/old", "/content/h0/new"); err != nil {
		t.Fatal(err)
	}
	report, err := Compare(t.Context(), before, before.Next(editor.Commit()), Options{})
	if err != nil || report.Retargeted != pages {
		t.Errorf("%d URLs lead elsewhere (%v), want one for each of the %d vanity paths", report.Retargeted, err, pages)
	}
}

// A snapshot that is built afresh shares nothing, so every form is asked for.
func TestMovingManyVanityPathsEqualsAskingForEveryForm(t *testing.T) {
	const vanity = " vanityPath=https://de.test:443/"
	edits := []string{
		"/content/de/old/file.pdf" + vanity + "file",
		"/content/de/old/redirect redirect=true" + vanity + "redirect",
		"/content/de/old/forward" + vanity + "forward",
		"/content/de/old/first" + vanity + "tie",
		"/content/de/old/second" + vanity + "tie",
		"/content/de/stays" + vanity + "stays",
	}
	for i := range 150 {
		edits = append(edits, fmt.Sprint("/content/de/old/p", i, vanity, "v", i))
	}
	editor := treetest.Edit(t, shop(t), edits...).Tree().Edit()
	forward := resolver.Props{}.With(resolver.PropRedirectTarget, resolver.Text("/content/de/sale"))
	if err := editor.Put("/content/de/old/forward/jcr:content", forward); err != nil {
		t.Fatal(err)
	}
	before := resolver.NewSnapshot(editor.Commit())

	for _, to := range []string{"/content/de/new", "/content/unserved"} {
		editor := before.Tree().Edit()
		if err := editor.Move("/content/de/old", to); err != nil {
			t.Fatal(err)
		}
		moved := editor.Commit()
		want := compare(t, before, resolver.NewSnapshot(moved), -1)
		if want.Retargeted < 150 {
			t.Errorf("to %s: only %d URLs lead elsewhere", to, want.Retargeted)
		}
		if diff := cmp.Diff(want, compare(t, before, before.Next(moved), -1)); diff != "" {
			t.Errorf("to %s (-every form +fast)\n%s", to, diff)
		}
	}
}

func TestInABulkChangeAVanityPathHasARowOnEachOfItsOwnHosts(t *testing.T) {
	const vanity = " vanityPath=/a-very-long-name-for-this-one"
	before := treetest.Edit(t, shop(t),
		"/etc/map/https/fr.test.443 internalRedirect=/content/fr", "/content/de/p"+vanity, "/content/fr/q"+vanity)
	var others []string
	for i := range 101 {
		others = append(others, fmt.Sprint("/content/shared/other-", i, " vanityPath=/other-", i))
	}
	for name, edits := range map[string][]string{
		"another winner": {"/content/fr/q vanityOrder=5" + vanity},
		"another host":   {"-/content/de/p", "-/content/fr/q", "/content/fr/p" + vanity, "/content/fr/q" + vanity},
	} {
		var got []string
		for _, row := range compare(t, before, treetest.Edit(t, before, append(edits, others...)...), -1).Rows {
			if row.Kind == Retargeted {
				got = append(got, row.Subject)
			}
		}
		want := []string{"https://de.test/a-very-long-name-for-this-one", "https://fr.test/a-very-long-name-for-this-one"}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got)\n%s", name, diff)
		}
	}
}
