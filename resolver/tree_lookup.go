package resolver

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A foundPath is a path divided into the resource that it names and the path info
// that follows: "/a/b.html/c" may be the resource "/a/b" and the info ".html/c".
//
// It has four words, which is the most that the compiler keeps in registers.
type foundPath struct{ path, info string }

// A position is a resource in the tree: a node with its ancestors or, since Sling
// takes a property for a resource too, a property of that node.
type position struct {
	nodes    []*Node // from the root down
	property string
	// roundabout means that a repository found it under another text than its
	// path, such as "/a/./b" or "/a/b[1]".
	roundabout bool
}

func (p position) node() *Node { return p.nodes[len(p.nodes)-1] }

// enter returns the child or property with this name.
func (p position) enter(name string) (position, bool) {
	if child := p.node().Child(name); child != nil {
		return position{nodes: append(p.nodes, child)}, true
	}
	return position{nodes: p.nodes, property: name}, name != "" && p.node().props.Has(name)
}

// step is enter for a segment that may also be ".", "..", "name[1]" or an alias.
func (p position) step(segment string) (position, bool) {
	switch {
	case segment == ".":
		return p, true
	case p.property != "":
		return position{nodes: p.nodes}, segment == ".."
	case segment == "..":
		return position{nodes: p.nodes[:len(p.nodes)-1]}, len(p.nodes) > 1
	}
	if next, ok := p.enter(segment); ok {
		return next, true
	}
	if name, indexed := strings.CutSuffix(segment, firstIndex); indexed {
		if next, ok := p.enter(name); ok {
			return next, true
		}
	}
	owner := p.node().AliasOwner(segment)
	return position{nodes: append(p.nodes, owner)}, owner != nil
}

func (p position) path() string {
	path := make([]byte, 0, 256)
	for _, node := range p.nodes[1:] {
		path = append(path, '/')
		path = append(path, node.name...)
	}
	if p.property != "" || len(path) == 0 {
		path = append(path, '/')
		path = append(path, p.property...)
	}
	return string(path)
}

// lookUp finds the resource that an absolute path names. As Sling does, it tries
// the whole path by real names, then the path cut at each of its dots, and last
// a walk that also knows aliases. The position's nodes are appended to buf,
// which must be empty.
//
// If nothing is found, the position is how far the walk came, and the info is
// the part of the path that it did not get through.
func (t *Tree) lookUp(buf []*Node, path string, trace *tracer) (foundPath, position, bool) {
	// Trailing slashes do not count, but the root keeps its own.
	trimmed := path[:max(len(strings.TrimRight(path, "/")), 1)]
	node := t.Root()
	buf = append(buf, node)
	if hasRepositorySyntax(trimmed) {
		return position{nodes: buf}.lookUpAsRepository(path, trimmed, trace)
	}

	// Go down by real names. The last segment tried is trimmed[start:end].
	start := 1
	end := 1
	for start < len(trimmed) {
		end = segmentEnd(trimmed, start)
		node = node.Child(trimmed[start:end])
		if node == nil {
			break
		}
		buf = append(buf, node)
		start = end + 1
	}

	reached := position{nodes: buf}
	switch {
	case node != nil: // The whole path names a node.
	case end == len(trimmed) && reached.node().props.Has(trimmed[start:]):
		reached.property = trimmed[start:]
	default:
		nodes, property, dot := cutAtDot(buf, trimmed[:end])
		if dot < 0 {
			return reached.walk(path, start, trace)
		}
		reached = position{nodes: nodes, property: property}
		end = dot
	}
	found := foundPath{path: path[:end], info: path[end:]}
	trace.exact(path, found)
	return found, reached, true
}

// segmentEnd returns the offset of the first slash from start on, or else the end of path.
func segmentEnd(path string, start int) int {
	if size := strings.IndexByte(path[start:], '/'); size >= 0 {
		return start + size
	}
	return len(path)
}

// cutAtDot finds the longest part of path that ends before a dot and names a resource.
// parents lead to the path's last segment. It returns the fields of the resource's
// position and the offset of the dot, or else -1 with parents intact.
func cutAtDot(parents []*Node, path string) (nodes []*Node, property string, dot int) {
	for i := len(path) - 1; i > 0; i-- {
		switch path[i] {
		case '/':
			parents = parents[:len(parents)-1]
		case '.':
			parent := parents[len(parents)-1]
			name := path[strings.LastIndexByte(path[:i], '/')+1 : i]
			if child := parent.Child(name); child != nil {
				return append(parents, child), "", i
			}
			if name != "" && parent.props.Has(name) {
				return parents, name, i
			}
		}
	}
	return nil, "", -1
}

// walk goes on from p through the segments of path from offset start, by names
// and aliases. A segment that has to be cut at a dot ends the walk.
func (p position) walk(path string, start int, trace *tracer) (foundPath, position, bool) {
	used := start - 1 // the length of the part of path that names p
	for start < len(path) {
		end := segmentEnd(path, start)
		segment := path[start:end]
		if segment == "" {
			start++
			continue
		}
		next, name, ok := p.stepCuttingAtDots(segment)
		if !ok {
			trace.notFound(path, Span{start, end}, p)
			return foundPath{info: path[start:]}, p, false
		}
		trace.walked(name, next)
		p = next
		used = start + len(name)
		start = end + 1
		if name != segment {
			break
		}
	}
	info := path[used:]
	found := foundPath{path: p.path(), info: info[skippedByEmptySegments(info):]}
	trace.walk(path, found)
	return found, p, true
}

// stepCuttingAtDots tries step on the segment, and then on the segment cut at
// each of its dots, from the last. It returns the part that it used.
func (p position) stepCuttingAtDots(segment string) (next position, used string, ok bool) {
	for segment != "" {
		if next, ok := p.step(segment); ok {
			return next, segment, true
		}
		segment = beforeLastDot(segment)
	}
	return p, "", false
}

// beforeLastDot returns text up to its last dot, or "" if it has none.
func beforeLastDot(text string) string {
	return text[:max(strings.LastIndexByte(text, '.'), 0)]
}

// skippedByEmptySegments returns how many bytes of path info Sling loses: it
// skips a character for each empty segment, even one that lies further on.
func skippedByEmptySegments(info string) int {
	empty := 0
	for i := range len(info) {
		if info[i] == '/' && (i+1 == len(info) || info[i+1] == '/') {
			empty++
		}
	}
	skipped := 0
	for empty > 0 {
		r, size := utf8.DecodeRuneInString(info[skipped:])
		skipped += size
		empty -= utf16.RuneLen(r) // Java counts UTF-16 units
	}
	return skipped
}
