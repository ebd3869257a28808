package prefix

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func join(random *rand.Rand, most int, pieces ...string) (text string) {
	for range random.IntN(most + 1) {
		text += pieces[random.IntN(len(pieces))]
	}
	return text
}

func values(pointers []*Prefix) (prefixes []Prefix) {
	for _, p := range pointers {
		prefixes = append(prefixes, *p)
	}
	slices.Sort(prefixes)
	return prefixes
}

func TestTrieFindsWhatAScanFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	text := func() string { return join(random, 3, "a", "b", "/", "é", "\n") }
	var trie *Trie[Prefix]
	model := map[Prefix]*Prefix{}
	for range 1000 {
		changes := map[Prefix]*Prefix{}
		for range random.IntN(5) {
			key := Prefix(join(random, 4, "a", "b", "/", "é", "\xff", "\xfe/"))
			changes[key] = []*Prefix{&key, nil}[random.IntN(2)]
		}
		old := trie
		trie = trie.With(changes)
		for key, value := range changes {
			if trie.Get(key) != value || old.Get(key) != model[key] {
				t.Fatalf("%q has the wrong value", key)
			}
			model[key] = value
		}

		parts := [][]string{{text(), text()}, {text()}}
		lookupKey := parts[0][1] + parts[1][0]
		var want []*Prefix
		for key, value := range model {
			if _, ok := key.Match(lookupKey, 0); ok && value != nil {
				want = append(want, value)
			}
		}
		if got := trie.AppendMatches(nil, lookupKey, 0); !slices.Equal(values(got), values(want)) {
			t.Fatalf("%q begins with %q, want %q", lookupKey, values(got), values(want))
		}
		reachable := trie.PossibleMatches(parts)
		for _, value := range want {
			if !slices.Contains(reachable, value) {
				t.Fatalf("%q does not reach %q", parts, *value)
			}
		}
	}
}

func TestMayMatchPrefixRulesOutALastSegmentThatDiffers(t *testing.T) {
	trie := NewTrie(map[Prefix]bool{Prefix([]byte{Segment, '/', Segment}) + "/sale": true})
	for text, want := range map[string]bool{"htt": true, "http/a.te": true, "http/a.test/sa": true, "http/a.test/sale/x": true, "http/a.test/shop": false} {
		if trie.MayMatchPrefix(text) != want {
			t.Errorf("MayMatchPrefix(%q) is not %v", text, want)
		}
	}
}
