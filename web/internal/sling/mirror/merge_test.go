package mirror

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

var testScope = Scope{Roots: []string{"/content"}, MapLocation: "/etc/map", Env: resolver.DefaultEnvironment}

// site makes a tree of pages and rules, each given as the members of a JSON object.
func site(t *testing.T, pages, rules string) *resolver.Tree {
	t.Helper()
	tree, err := resolver.ParseTree(fmt.Appendf(nil, `{"content": {%s}, "etc": {"map": {%s}}}`, pages, rules))
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func apply(t *testing.T, tree *resolver.Tree, ops []store.Op) *resolver.Tree {
	t.Helper()
	tree, err := store.Apply(tree, ops)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// dump lists a tree's nodes in order, with their properties.
func dump(tree *resolver.Tree) string {
	text := ""
	for path, node := range tree.Walk("/") {
		props, _ := json.Marshal(node.Props())
		text += path + " " + string(props) + "\n"
	}
	return text
}

type mergeCase struct {
	base, ours, theirs string
	want               string
	conflicts          []Item
}

// check merges, and then merges the same server again, which must change nothing.
// Taking the server's side of each conflict has to settle it.
func (c mergeCase) check(t *testing.T, tree func(string) *resolver.Tree) {
	state := State{Base: tree(c.base), Server: "http://server.test", Scope: testScope}
	merge, err := state.Merge(tree(c.ours), tree(c.theirs), testScope)
	if err != nil {
		t.Fatal(err)
	}
	ours := apply(t, tree(c.ours), merge.Ops)
	if got, want := dump(ours), dump(tree(c.want)); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	again, err := merge.State.Merge(ours, tree(c.theirs), testScope)
	if err != nil || len(again.Ops) > 0 {
		t.Errorf("a second merge has the ops %v, %v", again.Ops, err)
	}
	for _, state := range []State{merge.State, again.State} {
		var conflicts []Item
		for _, conflict := range state.OpenConflicts(ours) {
			conflicts = append(conflicts, conflict.Item)
		}
		if !slices.Equal(conflicts, c.conflicts) {
			t.Errorf("conflicts %v, want %v", conflicts, c.conflicts)
		}
	}
	for _, item := range c.conflicts {
		if !slices.Contains(merge.State.Differences(ours), item) {
			t.Errorf("%v is no difference", item)
		}
		if merge.State.KeepOurs(item).IsInConflict(item) {
			t.Errorf("%v is in conflict though ours was kept", item)
		}
		if taken := apply(t, ours, merge.State.TakeServers(item, ours)); item.Differs(taken, tree(c.theirs)) {
			t.Errorf("%v differs though the server's was taken", item)
		}
	}
}

func TestMergePages(t *testing.T) {
	const (
		plain = `"a": {"jcr:title": "A"}`
		x     = `"a": {"jcr:title": "A", "sling:alias": "x"}`
		y     = `"a": {"jcr:title": "A", "sling:alias": "y"}`
	)
	alias := []Item{{Property, "/content/a", resolver.PropAlias}}
	page := []Item{{Kind: Page, Path: "/content/a"}}
	cases := map[string]mergeCase{
		"changed there":                {plain, plain, x, x, nil},
		"changed here":                 {plain, x, plain, x, nil},
		"removed there":                {x, x, plain, plain, nil},
		"removed here":                 {x, plain, x, plain, nil},
		"changed alike":                {plain, x, `"a": {"jcr:title": "A", "sling:alias": ["x"]}`, x, nil},
		"changed in both":              {plain, x, y, x, alias},
		"first seen, and differs":      {``, x, y, x, alias},
		"another property":             {plain, x, `"a": {"jcr:title": "B"}`, `"a": {"jcr:title": "B", "sling:alias": "x"}`, nil},
		"added there, in its place":    {`"b": {}`, `"b": {}`, `"a": {}, "b": {}`, `"a": {}, "b": {}`, nil},
		"added here":                   {``, plain, ``, plain, nil},
		"deleted there":                {plain, plain, ``, ``, nil},
		"deleted here":                 {plain, ``, plain, ``, nil},
		"deleted there, edited here":   {plain, x, ``, x, page},
		"deleted here, edited there":   {plain, ``, x, ``, page},
		"components hold no deletion":  {`"a": {"jcr:content": {}}`, `"a": {"jcr:content": {"par": {}}}`, ``, ``, nil},
		"reordered there":              {`"a": {}, "b": {}`, `"a": {}, "b": {}`, `"b": {}, "a": {}`, `"b": {}, "a": {}`, nil},
		"renamed there, edited here":   {plain, x, `"b": {"jcr:title": "A"}`, `"b": {"jcr:title": "A", "sling:alias": "x"}`, nil},
		"renamed in both, edited here": {x, `"b": {"jcr:title": "A"}`, `"b": {"jcr:title": "A", "sling:alias": "x"}`, `"b": {"jcr:title": "A"}`, nil},
		"moved below a new page":       {plain, x, `"n": {"jcr:title": "N", ` + plain + `}`, `"n": {"jcr:title": "N", ` + x + `}`, nil},
		"two alike are no move": {
			plain, x, `"b": {"jcr:title": "A"}, "c": {"jcr:title": "A"}`, x + `, "b": {"jcr:title": "A"}, "c": {"jcr:title": "A"}`, page,
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { c.check(t, func(pages string) *resolver.Tree { return site(t, pages, "") }) })
	}
}

func TestMergeRules(t *testing.T) {
	const (
		old    = `"r": {"sling:redirect": "/a"}`
		target = `"r": {"sling:redirect": "/b"}`
		status = `"r": {"sling:redirect": "/a", "sling:status": 301}`
		abc    = `"a": {}, "b": {}, "c": {}`
		bac    = `"b": {}, "a": {}, "c": {}`
		acb    = `"a": {}, "c": {}, "b": {}`
	)
	rule := []Item{{Kind: Rule, Path: "/etc/map/r"}}
	cases := map[string]mergeCase{
		"changed there":              {status, status, target, target, nil},
		"changed here":               {old, target, old, target, nil},
		"other properties in both":   {old, target, status, target, rule},
		"only the type differs":      {old, old, `"r": {"sling:redirect": "/a", "jcr:primaryType": "sling:Mapping"}`, old, nil},
		"deleted there, edited here": {old, target, ``, target, rule},
		"deleted here, edited there": {old, ``, target, ``, rule},
		"reordered there":            {abc, abc, bac, bac, nil},
		"reordered here":             {abc, bac, abc, bac, nil},
		"reordered in both":          {abc, bac, acb, bac, []Item{{Kind: RuleOrder, Path: "/etc/map"}}},
		"added in both": {
			abc, `"a": {}, "o": {}, "b": {}, "c": {}`, `"t": {}, ` + abc, `"t": {}, "a": {}, "o": {}, "b": {}, "c": {}`, nil,
		},
		"reordered here, added there": {abc, bac, `"a": {}, "t": {}, "b": {}, "c": {}`, `"b": {}, "a": {}, "t": {}, "c": {}`, nil},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { c.check(t, func(rules string) *resolver.Tree { return site(t, "", rules) }) })
	}
}

func TestTakingTheServersRuleBringsBackItsDeletedFolder(t *testing.T) {
	base := site(t, "", `"host": {"sling:internalRedirect": "/content", "r": {"sling:redirect": "/a"}}`)
	ours := site(t, "", "")
	state := State{Base: base, Scope: testScope}
	if got := apply(t, ours, state.TakeServers(Item{Kind: Rule, Path: "/etc/map/host/r"}, ours)); dump(got) != dump(base) {
		t.Errorf("got\n%s", dump(got))
	}
}

func TestHalfADeployFollowsItsPageWhenThatIsMoved(t *testing.T) {
	before := site(t, `"a": {"jcr:title": "A", "sling:alias": "x"}`, "")
	write := Write{Item: Item{Property, "/content/a", resolver.PropAlias}, Values: []string{"", "x"}}
	state := State{Base: before, Scope: testScope, Unconfirmed: Unconfirmed{write}}
	merge, err := state.Merge(before, site(t, `"b": {"jcr:title": "A"}`, ""), testScope)
	if err != nil {
		t.Fatal(err)
	}
	if got := apply(t, before, merge.Ops).Node("/content/b").Aliases(); !slices.Equal(got, []string{"x"}) {
		t.Errorf("the page has the aliases %q", got)
	}
	if got := merge.State.Unconfirmed[0].Path; got != "/content/b" {
		t.Errorf("the write is to %s", got)
	}
}
