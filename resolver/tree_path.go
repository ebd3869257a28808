package resolver

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"
)

// The limits on the path of a node.
const (
	MaxDepth      = 200
	MaxPathLength = 4096
)

// CheckPath says why a node cannot have this path, or returns nil.
func CheckPath(path string) error {
	switch {
	case len(path) > MaxPathLength:
		return fmt.Errorf("the path %.40q… is longer than %d bytes", path, MaxPathLength)
	case !strings.HasPrefix(path, "/"):
		return fmt.Errorf("the path %q must begin with a slash", path)
	case !utf8.ValidString(path) || strings.Contains(path, "\x00"):
		return fmt.Errorf("the path %q holds bytes that are not text", path)
	case strings.Count(path, "/") > MaxDepth:
		return fmt.Errorf("the path %.40q… is more than %d levels deep", path, MaxDepth)
	case path == "/":
		return nil
	}
	for name := range strings.SplitSeq(path[1:], "/") {
		switch name {
		case "":
			return fmt.Errorf("the path %q has a doubled or trailing slash", path)
		case ".", "..":
			return fmt.Errorf("the path %q has %q as a name", path, name)
		}
	}
	return nil
}

// Join returns the path of a child. It does not normalise.
func Join(parent, name string) string {
	if parent == "/" {
		return parent + name
	}
	return parent + "/" + name
}

// Split undoes Join. The root is its own parent, and has no name.
func Split(path string) (parent, name string) {
	slash := strings.LastIndexByte(path, '/')
	if slash < 0 {
		return "", path
	}
	return path[:max(slash, 1)], path[slash+1:]
}

// Within reports whether path is root or lies below it.
func Within(path, root string) bool {
	rest, ok := strings.CutPrefix(path, root)
	if !ok || root == "" {
		return false
	}
	return rest == "" || rest[0] == '/' || root == "/"
}

// selfAndAncestors yields a path and then its ancestors, up to the root.
func selfAndAncestors(path string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for path != "" && yield(path) && path != "/" {
			path, _ = Split(path)
		}
	}
}

// PageOf returns the parent's path if path ends in "/jcr:content", and else path
// itself. It looks only at the last segment, so a node further down, such as
// "/a/jcr:content/text", is returned unchanged.
func PageOf(path string) string {
	if parent, name := Split(path); name == ContentNode {
		return parent
	}
	return path
}

// PagePath returns a node's path as a link has it: with ".html" added, unless the
// last segment has a dot, as a file's name does. So "/a/news" becomes
// "/a/news.html", and "/a/report.pdf" stays. It does not look at the tree, and
// applies no alias or rule: pass its result to [Resolver.Link] for that.
func PagePath(path string) string {
	name := path[strings.LastIndexByte(path, '/')+1:]
	if strings.Contains(name, ".") {
		return path
	}
	return path + ".html"
}
