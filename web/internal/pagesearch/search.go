// Package pagesearch finds pages: those below a page, and those with some text
// in their title, name, path, aliases or vanity paths.
//
// There is no index to keep: a search walks the tree in document order until it
// has enough hits or its context ends, and says where the next one goes on. So
// one request costs no more on a million pages than its deadline allows.
package pagesearch

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

// stride is how many pages are looked at between two looks at the context. A
// search gets at least this far, so going on always ends.
const stride = 256

// A Query asks for the pages in which every word of Text occurs, in any letter
// case. Only a word with a slash is looked for in the whole path.
type Query struct {
	Text  string
	Root  string   // the subtree to search
	Skip  []string // subtrees that hold no pages
	From  string   // the Next of the previous result, if any
	Limit int
}

// A Result is the hits in one stretch of the tree.
type Result struct {
	Paths    []string
	Searched int    // pages looked at
	Next     string // the first page not looked at; empty at the end of the tree
}

// Find searches until it has q.Limit hits or ctx ends. The pages that have the
// text as their very path or vanity path come first, however far down they are.
func Find(ctx context.Context, tree *resolver.Tree, q Query) Result {
	s := search{Query: q, done: ctx.Done(), words: bytes.Fields(appendFolded(nil, q.Text))}
	s.exact = exactHits(tree, q)
	var resume []string
	if q.From == "" {
		s.Paths = slices.Clone(s.exact)
	} else if resolver.Within(q.From, q.Root) {
		resume = strings.FieldsFunc(q.From[len(q.Root):], func(r rune) bool { return r == '/' })
	}
	if root := tree.Node(q.Root); root != nil {
		s.path = []byte(strings.TrimSuffix(q.Root, "/"))
		s.visit(root, resume)
	}
	return s.Result
}

func exactHits(tree *resolver.Tree, q Query) []string {
	text := strings.TrimSpace(q.Text)
	var paths []string
	add := func(path string) {
		skipped := slices.ContainsFunc(q.Skip, func(root string) bool { return resolver.Within(path, root) })
		if resolver.Within(path, q.Root) && !skipped && !slices.Contains(paths, path) && len(paths) < q.Limit {
			paths = append(paths, path)
		}
	}
	if tree.Node(text) != nil {
		add(text)
	}
	if typed, ok := resolver.ParseVanity(text); ok {
		for _, v := range tree.VanitiesAt(typed.Key) {
			add(v.Target)
		}
	}
	return paths
}

type search struct {
	Query
	Result
	done  <-chan struct{}
	words [][]byte
	exact []string
	path  []byte // of the node being visited
	text  []byte // scratch
}

// visit searches a subtree, from the descendant with the names in resume on.
// It reports false once the search has stopped.
func (s *search) visit(node *resolver.Node, resume []string) bool {
	if node.Name() == resolver.ContentNode || slices.ContainsFunc(s.Skip, s.isAt) {
		return true
	}
	first := 0
	if len(resume) == 0 {
		if !s.look(node) {
			return false
		}
	} else if child := node.Child(resume[0]); child != nil {
		first, resume = indexOf(node, child), resume[1:]
	} else {
		resume = nil // it is gone: its siblings are searched again, so none is missed
	}
	if node.Len() == 1 && node.Child(resolver.ContentNode) != nil {
		return true
	}
	length := len(s.path)
	for i := first; i < node.Len(); i++ {
		child := node.ChildAt(i)
		s.path = append(append(s.path[:length], '/'), child.Name()...)
		if !s.visit(child, resume) {
			return false
		}
		resume = nil
	}
	return true
}

func (s *search) isAt(path string) bool { return string(s.path) == path }

// look tries one page, or reports false if the search stops before it.
func (s *search) look(node *resolver.Node) bool {
	if s.Searched > 0 && (len(s.Paths) >= s.Limit || s.Searched%stride == 0 && s.expired()) {
		s.Next = string(s.path)
		return false
	}
	s.Searched++
	if len(s.path) > 0 && s.matches(node) && !slices.ContainsFunc(s.exact, s.isAt) {
		s.Paths = append(s.Paths, string(s.path))
	}
	return true
}

func (s *search) expired() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

func (s *search) matches(node *resolver.Node) bool {
	s.text = append(appendFolded(s.text[:0], node.Name()), '\n')
	for _, props := range [...]resolver.Props{node.Props(), node.Child(resolver.ContentNode).Props()} {
		s.text = append(appendFolded(s.text, props.Text(resolver.PropTitle)), '\n')
		for _, name := range [...]string{resolver.PropAlias, resolver.PropVanityPath} {
			for _, value := range props.Texts(name) {
				s.text = append(appendFolded(s.text, value), '\n')
			}
		}
	}
	for _, word := range s.words {
		if bytes.Contains(s.text, word) {
			continue
		}
		if bytes.IndexByte(word, '/') < 0 {
			return false
		}
		if s.text = appendFolded(s.text, string(s.path)+"\n"); !bytes.Contains(s.text, word) {
			return false
		}
	}
	return true
}

func appendFolded(dst []byte, text string) []byte {
	for _, r := range text {
		switch {
		case 'A' <= r && r <= 'Z':
			dst = append(dst, byte(r)+'a'-'A')
		case r < utf8.RuneSelf:
			dst = append(dst, byte(r))
		default:
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
	}
	return dst
}
