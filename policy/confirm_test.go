package policy

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

func save(c check.Check) store.Op { return store.Set{Path: c.Path(), Props: c.Props()} }

func (f fixture) lastRevision() store.Revision {
	f.t.Helper()
	revision, err := f.store.Revision(f.store.State().Revision)
	must(f.t, err)
	return revision
}

func TestConfirmation(t *testing.T) {
	f := open(t, theAuthor(), theAdmin())
	for words, op := range map[string]store.Op{
		"alias-conflict":               set(mine+"/child", alias, "second"),
		"https://a.example/meins.html": unset(mine, alias),
	} {
		t.Run(words, func(t *testing.T) {
			f.reset(set(mine, alias, "meins"), save(check.Check{URL: "https://a.example/meins.html", Expect: mine}))
			outcome, err := f.Apply(t.Context(), "author", Change{Ops: ops(op), DryRun: true})
			if err != nil || !outcome.NeedsForce || len(outcome.BrokenChecks)+len(outcome.Findings.Errors()) != 1 {
				t.Fatalf("the dry run gives %+v, %v", outcome, err)
			}
			mentions(t, f.expect(t, store.Conflict, "author", Change{Ops: ops(op)}).Message, words, "ask an admin")
			f.expect(t, store.Conflict, "author", Change{Ops: ops(op), Imported: true})
			f.expect(t, store.Forbidden, "author", Change{Ops: ops(op), Force: true})
			mentions(t, f.expect(t, store.Conflict, "boss", Change{Ops: ops(op)}).Message, words, "force")

			f.expect(t, "", "boss", Change{Message: "Why", Ops: ops(op), Force: true})
			mentions(t, f.lastRevision().Message, "Why\n\nConfirmed in spite of:\n", words)
			if !f.lastRevision().Forced {
				t.Error("the revision is not marked as forced")
			}
			f.expect(t, "", "author", Change{Ops: ops(set(mine+"/second", alias, "zweite"))})
		})
	}
}

func TestOnlyNeededForceIsRecorded(t *testing.T) {
	f := open(t, theAdmin())
	f.expect(t, "", "boss", Change{Message: "Why", Ops: ops(set(mine, alias, "fine")), Force: true})
	if got := f.lastRevision(); got.Forced || got.Message != "Why" {
		t.Errorf("a harmless change is recorded as %+v", got)
	}
	f.expect(t, "", "boss", Change{Ops: ops(set(mine, alias, "a/b")), Force: true})
	mentions(t, f.lastRevision().Message, "invalid sling:alias at "+mine)
}

func TestConfirmationKeepsALongMessageWhole(t *testing.T) {
	f := open(t, theAdmin())
	for _, room := range []int{0, 2, 3, 50} {
		f.reset()
		message := strings.Repeat("m", store.MaxMessageLength-room)
		f.expect(t, "", "boss", Change{Message: message, Ops: ops(set(mine, alias, "theirs")), Force: true})
		if got := f.lastRevision(); !got.Forced || !strings.HasPrefix(got.Message, message) || !utf8.ValidString(got.Message) {
			t.Errorf("with room for %d bytes: %+v", room, got)
		}
	}
}

func TestVerdictHeedsChecks(t *testing.T) {
	f := open(t, theAuthor(), theAdmin())
	f.load(save(check.Check{URL: "https://a.example/gone.html", Expect: check.Missing}))
	for user, want := range map[string]VerdictState{"author": Invalid, "boss": Free} {
		got := f.CheckAlias(t.Context(), user, "", mine, "gone")
		mentions(t, got.Message, "fails the check")
		if got.State != want {
			t.Errorf("%s is told %s, want %s", user, got.State, want)
		}
	}
}

func TestAuthorCannotSaveACheck(t *testing.T) {
	f := open(t, store.User{Name: "author", Role: store.Author, Grants: []string{"/"}})
	refused := f.expect(t, store.Forbidden, "author", Change{Ops: ops(save(check.Check{URL: "/a", Expect: check.Missing}))})
	mentions(t, refused.Message, "only an admin", check.Root)
}

func TestMissingContentNodePointsToThePage(t *testing.T) {
	f := open(t, theAuthor())
	refused := f.expect(t, store.Forbidden, "author", Change{Ops: ops(set(mine+"/child/jcr:content", alias, "kind"))})
	if want := "on the page itself, " + mine + "/child"; !strings.HasSuffix(refused.Message, want) {
		t.Errorf("%q does not end in %q", refused.Message, want)
	}
	refused = f.expect(t, store.Forbidden, "author", Change{Ops: ops(set(mine+"/absent/jcr:content", alias, "kind"))})
	mentions(t, refused.Message, "there is nothing at")
}
