package format

import (
	"cmp"
	"path"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/osgi"
)

const mapLocation = "resource.resolver.map.location"

func isScheme(name string) bool { return name == "http" || name == "https" }

// isRule tells a rule from a vanity page, whose sling:redirect is a boolean.
func isRule(props resolver.Props) bool {
	target := props.Text(resolver.PropRedirect)
	return props.Has(resolver.PropInternalRedirect) || target != "" && target != "true" && target != "false"
}

func holdsRule(node *resolver.Node) bool {
	for child := range node.Children() {
		if holdsRule(child) {
			return true
		}
	}
	return isRule(node.Props())
}

// mapTrees returns the paths of the map trees at or below a node, outside the pages.
func mapTrees(at string, node *resolver.Node) (trees []string) {
	parent, _ := resolver.Split(at)
	if holdsRule(node.Child("http")) || holdsRule(node.Child("https")) {
		return []string{at}
	}
	for child := range node.Children() {
		if below := resolver.Join(at, child.Name()); below != "/content" {
			trees = append(trees, mapTrees(below, child)...)
		}
	}
	if trees == nil && parent == "/etc" && isMapPath(at) && holdsRule(node) {
		return []string{at}
	}
	return trees
}

// checkMapTrees points out a map tree that no environment uses, and an imported
// environment whose map tree is missing.
func (r *reader) checkMapTrees(tree *resolver.Tree, mapRoot string) {
	trees := mapTrees("/", tree.Root())
	if len(trees) == 0 {
		return
	}
	settings := map[string]resolver.Props{resolver.DefaultEnvironment: {}}
	for _, source := range []*resolver.Tree{r.siteTree(), tree} {
		for environment := range source.Node(resolver.EnvironmentsPath).Children() {
			settings[environment.Name()] = settings[environment.Name()].Merge(environment.Props())
		}
	}
	for _, set := range r.environments() {
		name := path.Base(set.Path)
		settings[name] = settings[name].Merge(set.Props)
		if at := path.Clean(set.Props.Text(mapLocation)); set.Props.Has(mapLocation) && tree.Node(at) == nil && r.siteTree().Node(at) == nil {
			r.addNote(r.places[set.Path].file, Warning, "The environment %s takes its rules from %s, where there are none.", name, at)
		}
	}
	used := []string{path.Clean(mapRoot)}
	for _, props := range settings {
		used = append(used, path.Clean(resolver.ReadSettings(props).MapLocation))
	}
	for _, at := range trees {
		if !slices.Contains(used, at) {
			r.warnAt(r.firstPlace(at, tree), "No environment uses the map tree %s, so its rules have no effect. To try it, add --set %s=%[1]s. To use it, give that setting in an environment, or in config.publish/%[3]s%[4]s.",
				at, mapLocation, osgi.Resolver, osgi.Extension)
		}
	}
}

// firstPlace returns where the first node of a subtree is described.
func (r *reader) firstPlace(root string, tree *resolver.Tree) (first place) {
	for at := range tree.Walk(root) {
		if first = r.places[at]; first.file != "" {
			break
		}
	}
	return cmp.Or(first, place{file: r.contents[0].name})
}
