package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// A model is the plainest tree that can follow the operations. It has one
// property.
type model struct {
	name, value string
	children    []*model
}

func (m *model) clone() *model {
	twin := &model{name: m.name, value: m.value}
	for _, child := range m.children {
		twin.children = append(twin.children, child.clone())
	}
	return twin
}

func (m *model) index(name string) int {
	return slices.IndexFunc(m.children, func(child *model) bool { return child.name == name })
}

func (m *model) find(path string, create bool) *model {
	for name := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' }) {
		if m.index(name) < 0 {
			if !create {
				return nil
			}
			m.children = append(m.children, &model{name: name})
		}
		m = m.children[m.index(name)]
	}
	return m
}

func (m *model) outline(path string) []string {
	lines := []string{path}
	if m.value != "" {
		lines[0] += " v=" + m.value
	}
	for _, child := range m.children {
		lines = append(lines, child.outline(resolver.Join(path, child.name))...)
	}
	return lines
}

// apply reports whether the operation is valid.
func (m *model) apply(op Op) bool {
	switch op := op.(type) {
	case Set:
		node := m.find(op.Path, true)
		node.value = op.Props.Text("v")
		return true
	case Delete:
		return m.remove(op.Path)
	case Move:
		return m.move(op.Path, op.To)
	case Order:
		return m.find(op.Path, false).order(op.Names[0], op.Names[1])
	case Graft:
		node := m.find(op.Path, true)
		if op.Replace {
			*node = model{name: node.name}
		}
		node.merge(op.Node)
		return true
	}
	return false
}

func (m *model) remove(path string) bool {
	if m.find(path, false) == nil {
		return false
	}
	parentPath, name := resolver.Split(path)
	parent := m.find(parentPath, false)
	parent.children = slices.Delete(parent.children, parent.index(name), parent.index(name)+1)
	return true
}

func (m *model) move(from, to string) bool {
	oldParent, _ := resolver.Split(from)
	newParent, name := resolver.Split(to)
	node, parent := m.find(from, false), m.find(newParent, false)
	if node == nil || parent == nil || parent.index(name) >= 0 || resolver.Within(to, from) {
		return false
	}
	if oldParent != newParent {
		m.remove(from)
		parent.children = append(parent.children, node)
	}
	node.name = name
	return true
}

func (m *model) order(first, second string) bool {
	if m == nil || first == second || m.index(first) < 0 || m.index(second) < 0 {
		return false
	}
	if i, j := m.index(first), m.index(second); i > j {
		m.children[i], m.children[j] = m.children[j], m.children[i]
	}
	return true
}

func (m *model) merge(over *resolver.Node) {
	if over.Props().Has("v") {
		m.value = over.Props().Text("v")
	}
	for child := range over.Children() {
		m.find(child.Name(), true).merge(child)
	}
}

type generator struct{ *rand.Rand }

// name picks from names that sort on both sides of a slash.
func (d generator) name() string { return []string{"a", "a-b", "ab", "jcr:content"}[d.IntN(4)] }

func (d generator) path() (path string) {
	for range 1 + d.IntN(3) {
		path += "/" + d.name()
	}
	return path
}

func (d generator) set() Op { return set(d.path(), "v", fmt.Sprint(d.IntN(3))) }

func (d generator) op(t *testing.T) Op {
	t.Helper()
	parent, _ := resolver.Split(d.path())
	switch d.IntN(9) {
	case 0:
		return Delete{d.path()}
	case 1, 2:
		return Move{d.path(), d.path()}
	case 3:
		return Order{parent, []string{d.name(), d.name()}}
	case 4:
		return Graft{parent, build(t, d.set(), d.set(), d.set()).Root(), d.IntN(2) == 0}
	case 5:
		return Set{Path: d.path(), Remove: []string{"v"}}
	}
	return d.set()
}

func TestRandomChangesFollowTheModel(t *testing.T) {
	for seed := range uint64(fewerIfShort(6, 1)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			f, d, want := newFixture(t), generator{rand.New(rand.NewPCG(seed, 0))}, new(model)
			versions := []*resolver.Tree{f.tree()}
			for step := range fewerIfShort(200, 60) {
				next, valid, ops := want.clone(), true, make([]Op, 1+d.IntN(3))
				for i := range ops {
					ops[i] = d.op(t)
					valid = valid && next.apply(ops[i])
				}
				outcome, err := f.Commit(t.Context(), Change{Ops: ops}, nil)
				if (err == nil) != valid {
					t.Fatalf("step %d: %+v gives the error %v", step, ops, err)
				}
				if valid {
					want = next
				}
				if outcome.Changed {
					versions = append(versions, f.tree())
				}
				if d.IntN(20) == 0 {
					f.reopen()
				}
				equal(t, fmt.Sprintf("step %d: %+v", step, ops), outline(f.tree()), want.outline("/"))
			}
			for range 40 {
				path := d.path()
				equal(t, "history of "+path, f.revisionNumbers(HistoryQuery{Path: path}), revisionsByComparing(versions, path))
				checkLostUpdate(f, versions, d.IntN(len(versions)), path)
			}
		})
	}
}

func revisionsByComparing(versions []*resolver.Tree, path string) (numbers []uint64) {
	for number := uint64(len(versions)) - 1; number > 0; number-- {
		for d := range resolver.Diff(versions[number-1], versions[number]) {
			if resolver.Within(d.Path, path) {
				numbers = append(numbers, number)
				break
			}
		}
	}
	return numbers
}

// checkLostUpdate fails if a node that is no longer as it was at base can be
// set on that base.
func checkLostUpdate(f *fixture, versions []*resolver.Tree, base int, path string) {
	f.t.Helper()
	then, now := versions[base].Node(path), f.tree().Node(path)
	if (then == nil) != (now == nil) || then.Props() != now.Props() {
		_, err := f.Commit(f.t.Context(), Change{Base: new(uint64(base)), DryRun: true, Ops: []Op{set(path)}}, nil)
		wantError(f.t, err, Conflict, "after you read")
	}
}
