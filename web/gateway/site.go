package gateway

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A site is a resolver with what the gateway works out about it once.
type site struct {
	*resolver.Resolver
	private   []string          // the roots of the subtrees that are never served
	spellings map[string]string // of the hosts that the map tree has only with capitals
}

func newSite(r *resolver.Resolver) *site {
	return &site{Resolver: r, private: privateRoots(r), spellings: hostSpellings(r.Hosts())}
}

func privateRoots(r *resolver.Resolver) []string {
	roots := []string{path.Dir(resolver.EnvironmentsPath)}
	add := func(settings resolver.Settings) { roots = append(roots, path.Join("/", settings.MapLocation)) }
	add(r.Settings())
	add(resolver.ReadSettings(resolver.Props{}))
	for environment := range r.Tree().Node(resolver.EnvironmentsPath).Children() {
		add(resolver.ReadSettings(environment.Props()))
	}
	slices.Sort(roots)
	return slices.Compact(roots)
}

func hostSpellings(hosts []resolver.Host) map[string]string {
	name := func(host resolver.Host) string {
		_, authority, _ := strings.Cut(host.Origin, "://")
		name, _ := cutPort(authority)
		return name
	}
	spellings := map[string]string{}
	for _, host := range hosts {
		if written := name(host); !host.Pattern && written != strings.ToLower(written) {
			spellings[strings.ToLower(written)] = written
		}
	}
	for _, host := range hosts {
		delete(spellings, name(host))
	}
	return spellings
}

// spell returns a lower-case host name as the map tree writes it.
func (s *site) spell(host string) string { return cmp.Or(s.spellings[host], host) }

// conceals reports whether a path with no ".." leads into a private subtree, or
// asks a node above one for a listing. It reads the path as a Sling origin
// would, which resolves it a second time.
func (s *site) conceals(path string) bool {
	at := "/"
	for segment := range strings.FieldsFuncSeq(path, isSeparator) {
		name, rest := s.enter(at, segment)
		if name != "" {
			at = resolver.Join(at, name)
		}
		switch {
		case s.isPrivate(at):
			return true
		case !s.leadsToPrivate(at):
			return false
		case asksForListing(rest):
			return true
		case len(rest) > len(".") && !strings.Contains(rest, ";"):
			return false // What follows an extension is a suffix.
		}
	}
	return s.isPrivate(at)
}

// enter returns the real name of the child that a segment stands for, and the
// selectors, extension or parameters after it. The name is empty if the segment
// has nothing but those.
func (s *site) enter(parent, segment string) (name, rest string) {
	// Anybody can send thousands of dots, so the loop builds no text.
	node, unmangled := s.Tree().Node(parent), unmangle(segment)
	for end := len(segment); end > 0; end = strings.LastIndexAny(segment[:end], ".;") {
		names := [...]string{segment[:end], segment[:end]}
		if len(unmangled) < len(segment) && strings.Contains(segment[1:end], "_") {
			names[1] = unmangled[:end-1]
		}
		for _, name = range names {
			if node.Child(name) != nil || s.isStepToPrivate(parent, name) {
				return name, segment[end:]
			}
			if owner := node.AliasOwner(name); owner != nil {
				return owner.Name(), segment[end:]
			}
		}
	}
	if segment[0] == '.' || segment[0] == ';' {
		return "", segment
	}
	return segment, ""
}

// unmangle turns "_jcr_content" into "jcr:content". The origin may know any prefix.
func unmangle(name string) string {
	if rest, ok := strings.CutPrefix(name, "_"); ok && strings.Contains(rest, "_") {
		return strings.Replace(rest, "_", ":", 1)
	}
	return name
}

// asksForListing reports whether what follows a name has selectors, or is a
// format in which Sling renders whole subtrees.
func asksForListing(rest string) bool {
	return strings.Count(rest, ".") > 1 || slices.ContainsFunc([]string{".json", ".xml", ".zip", ".jar"}, func(extension string) bool {
		return strings.Contains(strings.ToLower(rest), extension)
	})
}

func (s *site) isPrivate(path string) bool {
	return slices.ContainsFunc(s.private, func(root string) bool { return resolver.Within(path, root) })
}

func (s *site) leadsToPrivate(path string) bool {
	return slices.ContainsFunc(s.private, func(root string) bool { return resolver.Within(root, path) })
}

// isStepToPrivate is leadsToPrivate for a child, which need not exist.
func (s *site) isStepToPrivate(parent, name string) bool {
	return slices.ContainsFunc(s.private, func(root string) bool {
		next, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(root, parent), "/"), "/")
		return next == name && resolver.Within(root, parent)
	})
}

// public returns the resource at a path, unless it is private or an overlay of
// the search paths shows a private one there.
func (s *site) public(path string) (resolver.Resource, bool) {
	resource, ok := s.Get(path)
	if origin, inside := resource.Origin(); origin != nil {
		ok = !slices.ContainsFunc(s.SearchPath(), func(top string) bool { return s.isPrivate(top + inside) })
	}
	return resource, ok && !s.isPrivate(path)
}
