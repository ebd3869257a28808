package guard

import (
	"iter"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// Local is the origin of a bare path, which stands for any host without rules.
const Local = "http://localhost"

// anyOrigin stands in for Local where localhost has rules of its own.
const anyOrigin = "https://any.example"

// Resolvers yields the resolver of each environment, the default first.
func Resolvers(snapshot *resolver.Snapshot) iter.Seq[*resolver.Resolver] {
	return func(yield func(*resolver.Resolver) bool) {
		for _, name := range snapshot.Environments() {
			if r, err := snapshot.Resolver(name); err == nil && !yield(r) {
				return
			}
		}
	}
}

// PageOf returns the page that a path belongs to: the part before jcr:content.
func PageOf(path string) string {
	end := strings.Index(path+"/", "/"+resolver.ContentNode+"/")
	if end < 0 {
		return path
	}
	return path[:max(end, 1)]
}

// Request returns the request for a decoded path on an origin. An origin that
// cannot be read gives a request that is for no host.
func Request(origin, path string) resolver.Request {
	req, _ := resolver.ParseRequest(origin)
	req.Path = path
	return req
}

// Addresses returns [resolver.Resolver.Addresses] as requests. Those on real
// hosts come first, since they make the better examples.
func Addresses(r *resolver.Resolver, path string) []resolver.Request {
	var hosted, local []resolver.Request
	for _, url := range r.Addresses(path) {
		switch req, err := resolver.ParseRequest(url); {
		case err != nil:
		case req.Origin() == Local || req.Origin() == anyOrigin:
			local = append(local, req)
		default:
			hosted = append(hosted, req)
		}
	}
	return append(hosted, local...)
}

// Locate returns the path of the node that is spelt with these names and
// aliases, or "" if there is none.
func Locate(tree *resolver.Tree, spelling string) string {
	path, node := "/", tree.Root()
	for segment := range strings.SplitSeq(spelling, "/") {
		switch segment {
		case "", ".":
		case "..":
			path, _ = resolver.Split(path)
			node = tree.Node(path)
		default:
			if node = step(node, segment); node == nil {
				return ""
			}
			path = resolver.Join(path, node.Name())
		}
	}
	return path
}

// step returns the child with this name or, failing that, this alias.
func step(parent *resolver.Node, segment string) *resolver.Node {
	if child := parent.Child(segment); child != nil {
		return child
	}
	return parent.AliasOwner(segment)
}

// Decider returns who decides where a request leads: a vanity path, else the
// page that it opens, else the last rule that matches it.
func Decider(r *resolver.Resolver, req resolver.Request) resolver.Source {
	result, trace, _ := r.TraceResolve(req)
	var rule resolver.Source
	for _, step := range trace {
		if step.Kind == resolver.StepRule {
			rule = step.Source
		}
	}
	if result.Kind != resolver.Found || rule.Kind == resolver.FromVanity && rule.Path == result.Path {
		return rule
	}
	return resolver.Source{Path: result.Path}
}

// stem returns a name up to its first dot.
func stem(name string) string {
	before, _, _ := strings.Cut(name, ".")
	return before
}

// answersTo reports whether a segment of a URL is name, perhaps with extensions.
func answersTo(name, segment string) bool {
	rest, ok := strings.CutPrefix(segment, name)
	return ok && (rest == "" || rest[0] == '.')
}

func withSuffix(req resolver.Request, suffix string) resolver.Request {
	req.Path += suffix
	return req
}
