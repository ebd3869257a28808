package gateway

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// exposesPrivate reports whether a path with no ".." leads into a private subtree,
// or asks a node above one for a listing, as /etc.infinity.json does.
//
// A Sling origin resolves the path a second time, so this reads it as Sling would:
// with aliases, mangled namespaces, indexes, selectors and path parameters.
func (env *environment) exposesPrivate(path string) bool {
	current := "/"
	for segment := range strings.FieldsFuncSeq(path, isSeparator) {
		if segment[0] == '{' {
			return true // A repository reads "{}etc" as "etc", and a namespace's URL may stand between the braces.
		}
		name, rest := env.splitSegment(current, segment)
		if name != "" {
			current = resolver.Join(current, name)
		}
		switch {
		case env.isPrivate(current):
			return true
		case !env.isAbovePrivate(current):
			return false
		case asksForListing(rest):
			return true
		case len(rest) > len(".") && !strings.Contains(rest, ";"):
			return false // After an extension, further segments are a suffix and name no node.
		}
	}
	return env.isPrivate(current)
}

// splitSegment returns the real name of the child of parent that a segment stands
// for, and the selectors, extension or parameters after it. The name is empty if
// the segment has nothing but those.
func (env *environment) splitSegment(parent, segment string) (name, rest string) {
	node := env.Tree().Node(parent)
	unmangled := unmangle(segment)
	isMangled := len(unmangled) < len(segment)

	// Try the longest name first. Anybody can send thousands of dots, so the loop
	// only slices strings and builds none.
	for end := len(segment); end > 0; end = strings.LastIndexAny(segment[:end], ".;[") {
		candidates := [...]string{segment[:end], segment[:end]}
		if isMangled && strings.Contains(segment[1:end], "_") {
			candidates[1] = unmangled[:end-1] // Unmangling has dropped the first byte.
		}
		for _, candidate := range candidates {
			if node.Child(candidate) != nil || env.childLeadsToPrivate(parent, candidate) {
				return candidate, withoutIndex(segment[end:])
			}
			if owner := node.AliasOwner(candidate); owner != nil {
				return owner.Name(), withoutIndex(segment[end:])
			}
		}
	}
	if segment[0] == '.' || segment[0] == ';' {
		return "", segment
	}
	return segment, ""
}

// withoutIndex takes the "[1]" off what follows a name, since a repository reads
// "map[1]" as "map". It takes off any index, however the origin may read it.
func withoutIndex(rest string) string {
	if !strings.HasPrefix(rest, "[") {
		return rest
	}
	_, after, _ := strings.Cut(rest, "]")
	return after
}

// unmangle turns "_jcr_content" into "jcr:content". It takes any prefix for a
// namespace, since the origin may know more of them than the gateway does.
func unmangle(name string) string {
	if rest, ok := strings.CutPrefix(name, "_"); ok && strings.Contains(rest, "_") {
		return strings.Replace(rest, "_", ":", 1)
	}
	return name
}

// asksForListing reports whether what follows a name has selectors, or is a
// format in which Sling renders whole subtrees.
func asksForListing(rest string) bool {
	if hasSelectors := strings.Count(rest, ".") > 1; hasSelectors {
		return true
	}
	rest = strings.ToLower(rest)
	for _, extension := range []string{".json", ".xml", ".zip", ".jar"} {
		if strings.Contains(rest, extension) {
			return true
		}
	}
	return false
}

// isPrivate reports whether path is in a private subtree.
func (env *environment) isPrivate(path string) bool {
	return slices.ContainsFunc(env.privateRoots, func(root string) bool { return resolver.Within(path, root) })
}

// isAbovePrivate reports whether a private subtree begins at or below path.
func (env *environment) isAbovePrivate(path string) bool {
	return slices.ContainsFunc(env.privateRoots, func(root string) bool { return resolver.Within(root, path) })
}

// childLeadsToPrivate is isAbovePrivate for a child of parent, which need not
// exist. It does without building the child's path.
func (env *environment) childLeadsToPrivate(parent, name string) bool {
	for _, root := range env.privateRoots {
		if !resolver.Within(root, parent) {
			continue
		}
		below := strings.TrimPrefix(strings.TrimPrefix(root, parent), "/")
		if next, _, _ := strings.Cut(below, "/"); next == name {
			return true
		}
	}
	return false
}

// publicResource returns the resource at a path, unless it is private or an
// overlay of the search paths shows a private one there.
func (env *environment) publicResource(path string) (resolver.Resource, bool) {
	resource, ok := env.Get(path)
	if provider, pathInside := resource.Origin(); provider != nil {
		showsPrivate := func(searchRoot string) bool { return env.isPrivate(searchRoot + pathInside) }
		ok = !slices.ContainsFunc(env.SearchPath(), showsPrivate)
	}
	return resource, ok && !env.isPrivate(path)
}
