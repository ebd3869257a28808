package resolver

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"
)

// A Query asks for the resources that meet all of its conditions. The zero Query
// asks for everything below the root.
type Query struct {
	Root     string // the subtree to search; "" for all
	Type     string // the resource's type, or one of its super types
	Property string // a property that it has
	Value    string // one of that property's items, exactly
	// Text is words that all occur, in any letter case, in the name, title, aliases
	// or vanity paths. A word with a slash may also occur in the path.
	Text string

	Pages  bool     // a jcr:content counts as part of its parent, and is not entered
	Skip   []string // subtrees to leave out
	Cursor string   // the Next of the previous Matches, if any
	Limit  int      // 0 for none
}

// Matches are the paths that one call of [Resolver.Find] found.
type Matches struct {
	Paths    []string
	Searched int    // resources looked at
	Next     string // where the search goes on; empty if it has reached the end
}

func (q Query) check() error {
	switch err := CheckPath(q.Root); {
	case err != nil:
		return err
	case q.Value != "" && q.Property == "":
		return errors.New("a value is looked for in one property: name that too")
	case len(q.Text) > MaxPathLength:
		return fmt.Errorf("the text is longer than %d bytes: search for a few words", MaxPathLength)
	case q.Cursor != "" && !Within(q.Cursor, q.Root):
		return errors.New("the cursor is from another search: start again without it")
	}
	return nil
}

// contextCheckInterval is how many resources a search examines between two checks
// of its context. It always gets this far, so a search that is resumed again and
// again comes to an end.
const contextCheckInterval = 256

// Find walks the tree and its providers in document order, until it has q.Limit
// paths or ctx ends. Neither is an error: the Matches say where to go on. A
// resource whose path or vanity path is exactly q.Text comes first, however far
// down it is. The only error is a query that makes no sense.
func (r *Resolver) Find(ctx context.Context, q Query) (Matches, error) {
	q.Root = cmp.Or(q.Root, "/")
	if err := q.check(); err != nil {
		return Matches{}, err
	}
	f := finder{
		Query:       q,
		resolver:    r,
		ctx:         ctx,
		words:       bytes.Fields(appendLower(nil, q.Text)),
		typeMatches: map[typePair]bool{},
		path:        []byte(strings.TrimSuffix(q.Root, "/")),
	}
	f.exact = f.exactMatches()
	var resume []string
	if q.Cursor == "" {
		f.Paths = slices.Clone(f.exact)
	} else {
		resume = strings.FieldsFunc(q.Cursor[len(q.Root):], func(r rune) bool { return r == '/' })
	}
	f.searchResource(q.Root, resume)
	return f.Matches, nil
}

// A finder is the state of one call of Find.
type finder struct {
	Query
	Matches
	resolver    *Resolver
	ctx         context.Context
	words       [][]byte          // of Text, in lower case
	exact       []string          // the result of exactMatches, which the walk leaves out
	typeMatches map[typePair]bool // caches hasType
	path        []byte            // of the resource being examined
	text        []byte            // a buffer for hasWords
}

func (f *finder) atLimit(paths []string) bool { return f.Limit > 0 && len(paths) >= f.Limit }

// exactMatches returns the resources whose path or vanity path is the query's
// text, and that meet its other conditions.
func (f *finder) exactMatches() (paths []string) {
	tree := f.resolver.tree
	text := strings.TrimSpace(f.Text)
	candidates := []string{text}
	if typed, ok := ParseVanity(text); ok {
		for _, v := range tree.VanitiesAt(typed.Key) {
			candidates = append(candidates, v.Target)
		}
	}
	for _, path := range candidates {
		skipped := slices.ContainsFunc(f.Skip, func(root string) bool { return Within(path, root) })
		if skipped || !Within(path, f.Root) || slices.Contains(paths, path) || f.atLimit(paths) {
			continue
		}
		resource, ok := f.resolver.resourceAt(path)
		if ok && f.hasPropertyAndType(resource.Props, f.contentOf(tree.Node(path))) {
			paths = append(paths, path)
		}
	}
	return paths
}

// searchResource is searchNode for a subtree that may hold providers' resources.
func (f *finder) searchResource(path string, resume []string) bool {
	node := f.resolver.tree.Node(path)
	if f.resolver.TreeOnly(path) {
		return node == nil || f.searchNode(node, resume)
	}
	resource, ok := f.resolver.resourceAt(path)
	if !ok || f.skips(resource.Name()) {
		return true
	}
	if len(resume) == 0 && !f.examine(resource.Name(), resource.Props, f.contentOf(node)) {
		return false
	}
	names := f.resolver.ChildNames(path)
	if len(resume) > 0 && slices.Contains(names, resume[0]) {
		names = names[slices.Index(names, resume[0]):]
		resume = resume[1:]
	} else {
		resume = nil
	}
	for _, name := range names {
		child := Join(path, name)
		f.path = append(f.path[:0], child...)
		if !f.searchResource(child, resume) {
			return false
		}
		resume = nil
	}
	return true
}

// searchNode searches a subtree, and reports false once the search has stopped.
// If resume is not empty, it holds the names down to the descendant to start at.
func (f *finder) searchNode(node *Node, resume []string) bool {
	if f.skips(node.name) {
		return true
	}
	first := 0
	if len(resume) == 0 {
		if !f.examine(node.name, node.props, f.contentOf(node)) {
			return false
		}
	} else if child := node.Child(resume[0]); child != nil {
		first = sort.Search(node.Len(), func(i int) bool { return compareSiblings(node.ChildAt(i), child) >= 0 })
		resume = resume[1:]
	} else {
		resume = nil // That child is gone. Its siblings are searched again, so that none is missed.
	}
	// Most pages have no other child, and need not have their children sorted.
	if f.Pages && node.Len() == 1 && node.Child(ContentNode) != nil {
		return true
	}
	length := len(f.path)
	for _, child := range node.ordered()[first:] {
		f.path = append(f.path[:length], '/')
		f.path = append(f.path, child.name...)
		if !f.searchNode(child, resume) {
			return false
		}
		resume = nil
	}
	return true
}

// skips reports whether the current resource and all below it are left out.
func (f *finder) skips(name string) bool {
	return (f.Pages && name == ContentNode) || slices.ContainsFunc(f.Skip, f.isAt)
}

func (f *finder) isAt(path string) bool { return string(f.path) == path }

// contentOf returns the properties that count as a node's besides its own.
func (f *finder) contentOf(node *Node) Props {
	if !f.Pages {
		return Props{}
	}
	return node.Child(ContentNode).Props()
}

// examine adds the current resource to the paths if it matches. It reports false
// if the search has to stop before it.
func (f *finder) examine(name string, own, content Props) bool {
	if f.Searched > 0 && f.mustStop() {
		f.Next = string(f.path)
		return false
	}
	f.Searched++
	isRoot := len(f.path) == 0
	matches := !isRoot && f.hasPropertyAndType(own, content) && f.hasWords(name, own, content)
	if matches && !slices.ContainsFunc(f.exact, f.isAt) {
		f.Paths = append(f.Paths, string(f.path))
	}
	return true
}

func (f *finder) mustStop() bool {
	return f.atLimit(f.Paths) || (f.Searched%contextCheckInterval == 0 && f.ctx.Err() != nil)
}
