package policy

import (
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func TestNewInvalidValuesNeedForceAndOldOnesBlockNothing(t *testing.T) {
	f := open(t, theAdmin())
	tests := []struct {
		name string
		op   store.Set
		kind store.ErrorKind
	}{
		{"alias with a slash", set(mine, alias, "ok", "a/b"), store.Invalid},
		{"alias with a line break", set(mine, alias, "a\nb"), store.Invalid},
		{"long alias", set(mine, alias, strings.Repeat("a", maxAliasLength+1)), store.Invalid},
		{"many aliases", set(mine, alias, slices.Repeat([]string{"a"}, maxAddresses+1)...), store.TooLarge},
		{"vanity path with a dot", set(mine, vanity, "/a.html"), store.Invalid},
		{"vanity pattern", set(mine, vanity, "/a|b"), store.Invalid},
		{"vanity URL with no port", set(mine, vanity, "https://a.example/x"), store.Invalid},
		{"long vanity path", set(mine, vanity, strings.Repeat("a", maxVanityLength+1)), store.Invalid},
		{"page status", put(mine, resolver.PropRedirectStatus, resolver.Long(200)), store.Invalid},
		{"rule status", set(hostA, resolver.PropStatus, "moved"), store.Invalid},
		{"plugin", set(hostA+"/chooser", resolver.PropPlugin, "language"), store.Invalid},
		{"pattern", set(hostA+"/rule", match, "(open"), store.Invalid},
		{"target", set(hostA, internal, "/content/(open"), store.Invalid},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f.reset()
			refused := f.expect(t, test.kind, "boss", Change{Ops: ops(test.op)})
			if refused.Path != test.op.Path || !test.op.Props.Has(refused.Prop) {
				t.Errorf("the error is put at %s, %s", refused.Path, refused.Prop)
			}
			if _, err := f.Operate(t.Context(), Change{Ops: ops(test.op)}); store.KindOf(err) != test.kind {
				t.Errorf("the operator got %v", err)
			}
			f.expect(t, "", "boss", Change{Ops: ops(test.op), Force: true})
			f.expect(t, "", "boss", Change{Ops: ops(test.op, set(test.op.Path, resolver.PropTitle, "Edited"))})

			invalid := f.store.State().Snapshot.Tree().Root()
			f.reset()
			f.expect(t, "", "boss", Change{Ops: ops(store.Graft{Path: "/", Node: invalid}), Imported: true})
		})
	}
}

func TestOldInvalidValueMovesWithItsPage(t *testing.T) {
	f := open(t, theAdmin())
	f.load(set(mine+"/child", alias, "a/b"))
	f.expect(t, "", "boss", Change{Ops: ops(
		store.Move{Path: mine, To: "/content/b/moved"}, set("/content/b/moved/child", alias, "a/b", "good"),
	)})
}
