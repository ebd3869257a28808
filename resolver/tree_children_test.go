package resolver

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// A modelChild is a child of /p in a plain list. Each write gives it a new version.
type modelChild struct {
	name    string
	aliases []string
	version int64
}

type childModel []modelChild

// modelNames is how many names there are, and how many aliases.
const modelNames = 2 * maxListed

func (m childModel) find(name string) int {
	return slices.IndexFunc(m, func(child modelChild) bool { return child.name == name })
}

// edit makes one random edit to the tree and to a copy of the model.
func (m childModel) edit(t *testing.T, random *rand.Rand, editor *Editor) childModel {
	m = slices.Clone(m)
	name := fmt.Sprint("n", random.IntN(modelNames))
	at := m.find(name)
	switch choice := random.IntN(4); {
	case at >= 0 && choice < 2:
		must(t, editor.Delete("/p/"+name))
		return slices.Delete(m, at, at+1)
	case at > 0 && choice == 2:
		must(t, editor.Order("/p", []string{name, m[0].name}))
		m[0], m[at] = m[at], m[0]
		m[0].version = random.Int64()
		m[at].version = random.Int64()
		m[0].put(t, editor)
		m[at].put(t, editor)
		return m
	case at < 0:
		at = len(m)
		m = append(m, modelChild{})
	}
	m[at] = modelChild{name: name, version: random.Int64()}
	aliases := random.IntN(3)
	if random.IntN(100) == 0 {
		aliases = maxListedAliases + 1
	}
	for range aliases {
		m[at].aliases = append(m[at].aliases, fmt.Sprint("a", random.IntN(modelNames)))
	}
	m[at].put(t, editor)
	return m
}

func (c modelChild) put(t *testing.T, editor *Editor) {
	props := NewProps(map[string]Value{PropAlias: Texts(c.aliases...), "version": Long(c.version)})
	must(t, editor.Put("/p/"+c.name, props))
}

func (m childModel) checkChildren(t *testing.T, parent *Node) {
	t.Helper()
	if parent.Len() != len(m) {
		t.Fatalf("there are %d children, want %d", parent.Len(), len(m))
	}
	for i, want := range m {
		child := parent.ChildAt(i)
		version, _ := child.Props().Int("version")
		if child.Name() != want.name || version != want.version {
			t.Fatalf("child %d is %s in version %d, want %v", i, child.Name(), version, want)
		}
	}
	for i := range modelNames {
		name := fmt.Sprint("n", i)
		if parent.Child(name) != parent.ChildAt(m.find(name)) {
			t.Fatalf("the name %s finds the wrong child", name)
		}
	}
}

func (m childModel) checkAliases(t *testing.T, parent *Node) {
	t.Helper()
	for i := range modelNames {
		alias := fmt.Sprint("a", i)
		first := slices.IndexFunc(m, func(child modelChild) bool { return slices.Contains(child.aliases, alias) })
		owner := parent.AliasOwner(alias)
		if owner != parent.ChildAt(first) {
			t.Fatalf("%q owns %s, want child %d of %v", owner.Name(), alias, first, m)
		}
		if owner != nil && !slices.Contains(appendOwnedAliases(nil, parent, owner), alias) {
			t.Fatalf("links to %s lack its alias %s", owner.Name(), alias)
		}
	}
}

// changedPaths returns the sorted paths of the children that differ between two models.
func (m childModel) changedPaths(other childModel) (paths []string) {
	for _, child := range slices.Concat(m, other) {
		i, j := m.find(child.name), other.find(child.name)
		if i < 0 || j < 0 || m[i].version != other[j].version {
			paths = append(paths, "/p/"+child.name)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func TestChildrenBehaveLikeAListAsTheyOutgrowOne(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		tree := parseTree(t, `{"p": {}}`)
		var model childModel
		for range 30 {
			oldTree, oldModel := tree, model
			editor := tree.Edit()
			for range 1 + random.IntN(6) {
				model = model.edit(t, random, editor)
				model.checkChildren(t, editor.Node("/p"))
			}
			tree = editor.Commit()
			model.checkChildren(t, tree.Node("/p"))
			model.checkAliases(t, tree.Node("/p"))
			oldModel.checkChildren(t, oldTree.Node("/p"))
			oldModel.checkAliases(t, oldTree.Node("/p"))

			want := model.changedPaths(oldModel)
			for _, trees := range [][2]*Tree{{oldTree, tree}, {tree, oldTree}} {
				var got []string
				for d := range Diff(trees[0], trees[1]) {
					got = append(got, d.Path)
				}
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("seed %d: Diff yields %q, want %q", seed, got, want)
				}
			}
		}
	}
}

func TestAChildThatIsPutBackKeepsItsPlaceAndItsAlias(t *testing.T) {
	tree := parseTree(t, `{"a": {"sling:alias": "x"}, "b": {}, "c": {}}`)
	old := tree.Node("/a")
	editor := tree.Edit()
	must(t, editor.Delete("/a"))
	must(t, editor.Place("/a", old.Rank(), old.Props()))
	root := editor.Commit().Root()
	if first := root.ChildAt(0); first.Name() != "a" || root.Child("a") != first || root.AliasOwner("x") != first {
		t.Errorf("the first child is %q, and x names %q", first.Name(), root.AliasOwner("x").Name())
	}
}

func TestSetsShareTheirNamesOnlyIfTheAliasesAgreeToo(t *testing.T) {
	tree := parseTree(t, `{
		"en": {"a": {"sling:alias": "b"}}, "us": {"a": {"sling:alias": "b"}},
		"de": {"a": {"sling:alias": "c"}}, "fr": {"a": {}, "b": {}}}`)
	namesIn := func(path string) *siblingNames { return tree.Node(path).childSet().listed }
	if namesIn("/en") != namesIn("/us") {
		t.Error("two sets with the same names each have their own")
	}
	if namesIn("/en") == namesIn("/de") || namesIn("/en") == namesIn("/fr") {
		t.Error("sets that differ share their names")
	}
}
