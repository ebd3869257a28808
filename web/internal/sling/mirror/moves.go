package mirror

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Move is a page that the server has given another path.
type Move struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// Apply returns where a path is after the move.
func (m Move) Apply(path string) string {
	if resolver.Within(path, m.From) {
		return m.To + strings.TrimPrefix(path, m.From)
	}
	return path
}

func afterMoves(path string, moves []Move) string {
	for _, move := range moves {
		path = move.Apply(path)
	}
	return path
}

// movedURLProps returns the aliases and vanity paths of the moved pages and of all below them, as writes to confirm.
func movedURLProps(moves []Move, theirs *resolver.Tree) []Write {
	var writes []Write
	isListed := map[Item]bool{} // One page can be moved below another that was.
	for _, move := range moves {
		for path, node := range theirs.Walk(move.To) {
			for _, prop := range []string{resolver.PropAlias, resolver.PropVanityPath} {
				if item := (Item{Property, path, prop}); node.Props().Has(prop) && !isListed[item] {
					isListed[item] = true
					writes = append(writes, Write{Item: item, Moved: true})
				}
			}
		}
	}
	return writes
}

// followMoves makes the server's moves in the base and in ours, so that grants, and
// edits that are not deployed yet, go along with their pages. It skips a move that
// ours does not allow, which then counts as one page deleted and another added.
func (m *merger) followMoves(base, ours, theirs *resolver.Tree) (movedBase, movedOurs *resolver.Tree) {
	for _, move := range findMoves(base, theirs, m.scope) {
		parent, _ := resolver.Split(move.To)
		if base.Node(parent) != nil && ours.Node(parent) == nil {
			continue // Its new parent was deleted here.
		}
		ops := []store.Op{store.Set{Path: parent}, store.Move{Path: move.From, To: move.To}}
		nextBase, baseErr := store.Apply(base, ops)
		if ours.Node(move.From) == nil && ours.Node(move.To) != nil {
			ops = nil // It was moved here first.
		}
		nextOurs, oursErr := store.Apply(ours, ops)
		if baseErr != nil || oursErr != nil {
			continue
		}
		base = nextBase
		ours = nextOurs
		m.Ops = append(m.Ops, ops...)
		m.Moves = append(m.Moves, move)
	}
	return base, ours
}

// A likeness is what a moved page and its former self have in common. Sling gives
// pages no lasting id, so this is the title, with either the name or the parent.
type likeness struct{ title, name, parent string }

func likenessesOf(path string, page *resolver.Node) []likeness {
	parent, name := resolver.Split(path)
	content := page.Child(resolver.ContentNode)
	title := cmp.Or(content.Props().Text(resolver.PropTitle), page.Props().Text(resolver.PropTitle))
	if title == "" {
		return []likeness{{name: name}}
	}
	return []likeness{{title: title, name: name}, {title: title, parent: parent}}
}

// findMoves pairs the pages that are gone with the new ones, where only one of each
// has some likeness. Moves to a parent come before those to its descendants.
func findMoves(base, theirs *resolver.Tree, scope Scope) []Move {
	var gonePaths, newPaths []string
	for _, root := range scope.Roots {
		for _, item := range scope.appendPageDifferences(nil, nil, root, base.Node(root), theirs.Node(root)) {
			switch {
			case item.Kind != Page || resolver.PageOf(item.Path) != item.Path:
			case theirs.Node(item.Path) == nil:
				gonePaths = append(gonePaths, item.Path)
			default:
				newPaths = append(newPaths, item.Path)
			}
		}
	}
	if gonePaths == nil {
		return nil
	}

	gone := map[likeness][]string{}
	for _, path := range gonePaths {
		for _, l := range likenessesOf(path, base.Node(path)) {
			gone[l] = append(gone[l], path)
		}
	}
	added := map[likeness][]string{}
	for _, top := range newPaths {
		for path, page := range theirs.Walk(top) {
			for _, l := range likenessesOf(path, page) {
				if gone[l] != nil {
					added[l] = append(added[l], path)
				}
			}
		}
	}

	var moves []Move
	for _, path := range gonePaths {
		for _, l := range likenessesOf(path, base.Node(path)) {
			if len(gone[l]) == 1 && len(added[l]) == 1 {
				moves = append(moves, Move{From: path, To: added[l][0]})
				break
			}
		}
	}
	slices.SortFunc(moves, func(a, b Move) int { return strings.Compare(a.To, b.To) })
	return moves
}
