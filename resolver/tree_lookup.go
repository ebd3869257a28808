package resolver

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A hit is the resource that a path names, and the rest of that path.
type foundPath struct {
	path, info string
}

// A position is a resource: a node with its ancestors, or a property of it.
type position struct {
	nodes    []*Node // from the root down
	property string
}

func (p position) node() *Node { return p.nodes[len(p.nodes)-1] }

// enter returns the child or property with this name.
func (p position) enter(name string) (position, bool) {
	if child := p.node().Child(name); child != nil {
		return position{nodes: append(p.nodes, child)}, true
	}
	return position{p.nodes, name}, name != "" && p.node().props.Has(name)
}

// step is enter for a segment of a walk, which may be "." or "..", or an alias.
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
	owner := p.node().AliasOwner(segment)
	return position{nodes: append(p.nodes, owner)}, owner != nil
}

func (p position) path() string {
	path := make([]byte, 0, 256)
	for _, node := range p.nodes[1:] {
		path = append(append(path, '/'), node.name...)
	}
	if p.property != "" || len(path) == 0 {
		path = append(append(path, '/'), p.property...)
	}
	return string(path)
}

// lookUp finds the resource that an absolute path names: by real names and
// cutting at dots, or else by a walk that also knows aliases. The position's
// trail is appended to an empty trail. On a miss, the position is how far the
// walk came, and the info is the part of the path that it did not get through.
func (t *Tree) lookUp(nodes []*Node, path string, trace *tracer) (foundPath, position, bool) {
	trimmed := path[:max(len(strings.TrimRight(path, "/")), 1)]
	node := t.Root()
	nodes = append(nodes, node)
	start, end := 1, 1 // of the segment after the nodes
	for ; start < len(trimmed); start = end + 1 {
		end = segmentEnd(trimmed, start)
		if node = node.Child(trimmed[start:end]); node == nil {
			break
		}
		nodes = append(nodes, node)
	}
	reached := position{nodes: nodes}
	switch {
	case node != nil:
	case end == len(trimmed) && reached.node().props.Has(trimmed[start:]):
		reached.property = trimmed[start:]
	default:
		cut, at, ok := reached.cutAtDot(trimmed[:end])
		if !ok {
			return reached.walk(path, start, trace)
		}
		reached, end = cut, at
	}
	found := foundPath{path[:end], path[end:]}
	trace.exact(path, found)
	return found, reached, true
}

func segmentEnd(path string, start int) int {
	if size := strings.IndexByte(path[start:], '/'); size >= 0 {
		return start + size
	}
	return len(path)
}

// cutAtDot finds the longest part of path before a dot that names a resource.
// The position is that of the last segment's parent.
func (p position) cutAtDot(path string) (found position, end int, ok bool) {
	for end = len(path) - 1; end > 0; end-- {
		switch path[end] {
		case '/':
			p.nodes = p.nodes[:len(p.nodes)-1]
		case '.':
			// The trail is written to only on a hit, so the caller's stays good.
			if found, ok = p.enter(path[strings.LastIndexByte(path[:end], '/')+1 : end]); ok {
				return found, end, true
			}
			if end == 1 {
				return p, end, true
			}
		}
	}
	return p, 0, false
}

// walk goes on from p through the segments of path from offset start.
func (p position) walk(path string, start int, trace *tracer) (foundPath, position, bool) {
	used := start - 1
	for start < len(path) {
		end := segmentEnd(path, start)
		segment := path[start:end]
		if segment == "" {
			start++
			continue
		}
		next, name, ok := p.stepCutting(segment)
		if !ok {
			trace.notFound(path, Span{start, end}, p)
			return foundPath{info: path[start:]}, p, false
		}
		trace.walked(name, next)
		p, used, start = next, start+len(name), end+1
		if name != segment {
			break
		}
	}
	found := foundPath{p.path(), path[used+skippedByEmptySegments(path[used:]):]}
	trace.walk(path, found)
	return found, p, true
}

// stepCutting cuts a segment at its last dot until it finds something.
func (p position) stepCutting(segment string) (next position, used string, ok bool) {
	for segment != "" {
		if next, ok = p.step(segment); ok {
			return next, segment, true
		}
		segment = segment[:max(strings.LastIndexByte(segment, '.'), 0)]
	}
	return p, "", false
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
		skipped, empty = skipped+size, empty-utf16.RuneLen(r)
	}
	return skipped
}
