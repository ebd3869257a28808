package resolver

import (
	"slices"
	"strings"
)

// firstIndex may follow any name: "news[1]" is the first sibling named "news".
const firstIndex = "[1]"

// hasRepositorySyntax reports whether a repository may read a path, or the path
// cut at a dot, as something other than a list of names.
func hasRepositorySyntax(path string) bool {
	return strings.Contains(path, "/.") || strings.IndexByte(path, '[') >= 0 || hasIllegalByte(path)
}

// hasIllegalByte reports whether text holds a character that no repository path may.
func hasIllegalByte(text string) bool {
	return strings.IndexByte(text, '*') >= 0 || strings.IndexByte(text, '|') >= 0
}

// lookUpAsRepository is [Tree.lookUp] for a path with repository syntax. p is the
// root, and trimmed is the path without its trailing slashes.
func (p position) lookUpAsRepository(path, trimmed string, trace *tracer) (foundPath, position, bool) {
	at, end, ok := p.longestReadable(trimmed)
	if !ok {
		return p.walk(path, len("/"), trace)
	}
	found := foundPath{path: at.path(), info: path[end:]}
	at.roundabout = found.path != path[:end]
	trace.exact(path, found)
	return found, at, true
}

// longestReadable finds the longest part of path that ends at a dot or at the
// path's end, and in which a repository finds a resource. p is the root.
//
// It goes through the path once, since anybody can send thousands of dots.
func (p position) longestReadable(path string) (found position, end int, ok bool) {
	var parent pathReader // of the best part so far, before its last segment
	var last string
	reader := pathReader{position: p}
	for start, valid := len("/"), true; valid && start <= len(path); {
		segment := path[start:segmentEnd(path, start)]
		isLast := start+len(segment) == len(path)
		if part, exists := reader.longestPart(segment, isLast); exists {
			parent = reader
			last = part
			end = start + len(part)
			ok = true
		}
		reader, valid = reader.read(segment)
		start += len(segment) + len("/")
	}
	switch {
	case !ok && strings.HasPrefix(path, "/."): // The cut leaves "/", the root's only spelling.
		return p, len("/"), true
	case last != "":
		parent, _ = parent.read(last)
	}
	return parent.position, end, ok
}

// A pathReader reads a path as a repository does. That resolves ".." in the text,
// so "/gone/../news" finds "/news" even if there is no "/gone".
type pathReader struct {
	position     // the last resource that the segments so far have named
	missing  int // how many segments below it name nothing
}

// read takes one more segment. It reports false if no path that begins so is valid.
func (r pathReader) read(segment string) (pathReader, bool) {
	switch {
	case segment == "" || hasIllegalByte(segment):
		return r, false
	case segment == ".":
	case segment == "..":
		return r.up()
	case r.missing > 0 || r.property != "":
		r.missing++
	default:
		if next, ok := r.enter(strings.TrimSuffix(segment, firstIndex)); ok {
			r.position = next
		} else {
			r.missing++
		}
	}
	return r, true
}

// up takes the last segment back. It reports false at the root.
func (r pathReader) up() (pathReader, bool) {
	switch {
	case r.missing > 0:
		r.missing--
	case r.property != "":
		r.property = ""
	case len(r.nodes) == 1:
		return r, false
	default:
		// Clipping keeps later segments from overwriting the nodes of an earlier reader.
		r.nodes = slices.Clip(r.nodes[:len(r.nodes)-1])
	}
	return r, true
}

// found reports whether the segments so far name a resource other than the root.
func (r pathReader) found() bool {
	return r.missing == 0 && (len(r.nodes) > 1 || r.property != "")
}

// longestPart returns the longest beginning of a segment that ends before a dot
// and leads to a resource. The whole segment counts if it is the path's last.
// The part is empty if the path is cut right after a slash, as "/news/.html" is.
func (r pathReader) longestPart(segment string, isLast bool) (part string, ok bool) {
	end := len(segment)
	if !isLast {
		end = strings.LastIndexByte(segment, '.')
	}
	for ; end > 0; end = strings.LastIndexByte(segment[:end], '.') {
		if next, valid := r.read(segment[:end]); valid && next.found() {
			return segment[:end], true
		}
	}
	return "", end == 0 && r.found()
}
