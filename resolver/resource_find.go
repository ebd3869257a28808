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

// Matches are the hits in one stretch of the tree.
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

// findStride is how many resources are looked at between two looks at the
// context. A search gets at least this far, so going on always ends.
const findStride = 256

// Find walks the tree and its providers in document order, until it has q.Limit
// hits or ctx ends. Neither is an error: the Matches say where to go on. Those
// that have the text as their very path or vanity path come first, however far
// down they are. The only error is a query that makes no sense.
func (r *Resolver) Find(ctx context.Context, q Query) (Matches, error) {
	q.Root = cmp.Or(q.Root, "/")
	if err := q.check(); err != nil {
		return Matches{}, err
	}
	f := finder{Query: q, site: r, ctx: ctx, words: bytes.Fields(appendFolded(nil, q.Text)), types: map[[2]string]bool{}}
	f.exact = f.exactHits()
	var resume []string
	if q.Cursor == "" {
		f.Paths = slices.Clone(f.exact)
	} else {
		resume = strings.FieldsFunc(q.Cursor[len(q.Root):], func(r rune) bool { return r == '/' })
	}
	f.path = []byte(strings.TrimSuffix(q.Root, "/"))
	f.visitPath(q.Root, resume)
	return f.Matches, nil
}

type finder struct {
	Query
	Matches
	site  *Resolver
	ctx   context.Context
	words [][]byte
	exact []string
	types map[[2]string]bool // whether a type, with its resource's own super type, is the one wanted
	path  []byte             // of the resource being visited
	text  []byte             // scratch
}

func (f *finder) full(paths []string) bool { return f.Limit > 0 && len(paths) >= f.Limit }

func (f *finder) exactHits() (paths []string) {
	text := strings.TrimSpace(f.Text)
	candidates := []string{text}
	if typed, ok := ParseVanity(text); ok {
		for _, v := range f.site.tree.VanitiesAt(typed.Key) {
			candidates = append(candidates, v.Target)
		}
	}
	for _, path := range candidates {
		skipped := slices.ContainsFunc(f.Skip, func(root string) bool { return Within(path, root) })
		if skipped || !Within(path, f.Root) || slices.Contains(paths, path) || f.full(paths) {
			continue
		}
		if resource, ok := f.site.resourceAt(path); ok && f.passes(resource.Props, f.contentOf(f.site.tree.Node(path))) {
			paths = append(paths, path)
		}
	}
	return paths
}

// visitPath is visit for a subtree in which providers may have a say.
func (f *finder) visitPath(path string, resume []string) bool {
	node := f.site.tree.Node(path)
	if f.site.TreeOnly(path) {
		return node == nil || f.visit(node, resume)
	}
	resource, ok := f.site.resourceAt(path)
	if !ok || f.skips(resource.Name()) {
		return true
	}
	if len(resume) == 0 && !f.look(resource.Name(), resource.Props, f.contentOf(node)) {
		return false
	}
	names := f.site.ChildNames(path)
	if len(resume) > 0 && slices.Contains(names, resume[0]) {
		names, resume = names[slices.Index(names, resume[0]):], resume[1:]
	} else {
		resume = nil
	}
	for _, name := range names {
		child := Join(path, name)
		if f.path = append(f.path[:0], child...); !f.visitPath(child, resume) {
			return false
		}
		resume = nil
	}
	return true
}

// visit searches a subtree, from the descendant with the names in resume on.
// It reports false once the search has stopped.
func (f *finder) visit(node *Node, resume []string) bool {
	if f.skips(node.name) {
		return true
	}
	first := 0
	if len(resume) == 0 {
		if !f.look(node.name, node.props, f.contentOf(node)) {
			return false
		}
	} else if child := node.Child(resume[0]); child != nil {
		first = sort.Search(node.Len(), func(i int) bool { return compareSiblings(node.ChildAt(i), child) >= 0 })
		resume = resume[1:]
	} else {
		resume = nil // it is gone: its siblings are searched again, so none is missed
	}
	if f.Pages && node.Len() == 1 && node.Child(ContentNode) != nil {
		return true
	}
	length := len(f.path)
	for _, child := range node.ordered()[first:] {
		f.path = append(append(f.path[:length], '/'), child.name...)
		if !f.visit(child, resume) {
			return false
		}
		resume = nil
	}
	return true
}

func (f *finder) skips(name string) bool {
	return f.Pages && name == ContentNode || slices.ContainsFunc(f.Skip, f.isAt)
}

func (f *finder) isAt(path string) bool { return string(f.path) == path }

// contentOf returns the properties that count as a node's besides its own.
func (f *finder) contentOf(node *Node) Props {
	if !f.Pages {
		return Props{}
	}
	return node.Child(ContentNode).Props()
}

// look tries one resource, or reports false if the search stops before it.
func (f *finder) look(name string, own, content Props) bool {
	if f.Searched > 0 && (f.full(f.Paths) || f.Searched%findStride == 0 && f.ctx.Err() != nil) {
		f.Next = string(f.path)
		return false
	}
	f.Searched++
	if len(f.path) > 0 && f.passes(own, content) && f.hasWords(name, own, content) && !slices.ContainsFunc(f.exact, f.isAt) {
		f.Paths = append(f.Paths, string(f.path))
	}
	return true
}
