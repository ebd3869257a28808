package compare

import (
	"iter"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// contentNodes yields the nodes that are neither configuration nor within a page's jcr:content.
func contentNodes(site *resolver.Resolver) iter.Seq2[string, *resolver.Node] {
	configRoots := site.ConfigRoots()
	return func(yield func(string, *resolver.Node) bool) {
		for path, node := range site.Tree().Walk("/") {
			isConfig := slices.ContainsFunc(configRoots, func(root string) bool { return resolver.Within(path, root) })
			if !isConfig && !isPageContent(path) && !yield(path, node) {
				return
			}
		}
	}
}

func isPageContent(path string) bool { return strings.Contains(path+"/", "/"+resolver.ContentNode+"/") }

// pagePaths returns the pages and files: the nodes with a jcr:content, or with no children.
func pagePaths(site *resolver.Resolver) (paths []string) {
	for path, node := range contentNodes(site) {
		if node.Len() == 0 || node.Child(resolver.ContentNode) != nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// mounts holds, for each subtree that a rule serves, the first URL at which it does.
type mounts map[string]resolver.Request

func mountsOf(site *resolver.Resolver) mounts {
	m := mounts{}
	for _, mount := range slices.Backward(site.Mounts()) {
		if mount.Source.Kind == resolver.FromRule {
			m[strings.TrimSuffix(mount.Tree, "/")] = mount.At
		}
	}
	return m
}

// address returns a request that spells a page's path as it is given, on the host that
// serves the smallest subtree around it, or else on localhost.
func (m mounts) address(path string) resolver.Request {
	for tree := path; tree != "/"; tree, _ = resolver.Split(tree) {
		request, isServed := m[tree]
		if !isServed {
			continue
		}
		request.Path = strings.TrimSuffix(request.Path, "/") + "/"
		if tree != path {
			request.Path = resolver.PagePath(request.Path + path[len(tree+"/"):])
		}
		return request
	}
	return resolver.Request{Scheme: "http", Host: "localhost", Path: resolver.PagePath(path)}
}

// originOf returns the origin that serves a page, or else that of localhost.
func originOf(site *resolver.Resolver, path string) string {
	if hosts := site.Servers(path); len(hosts) > 0 {
		return hosts[0].Origin()
	}
	return "http://localhost"
}
