package resolver

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

const (
	waymarkRoot = "/conf/waymark" // holds the environments and the checks
	systemRoot  = "/jcr:system"   // holds the repository's own data, such as old versions
)

// ConfigRoots returns the sorted roots of the subtrees that hold configuration
// rather than pages. They need not exist. Test a path against each with [Within].
//
// They are /conf/waymark, /jcr:system, the map tree of every environment, and
// the map trees that Sling's convention names whether or not an environment
// uses them: /etc/map and each /etc/map.* in the tree.
//
// Each call builds the list anew, so call it outside a loop.
func (r *Resolver) ConfigRoots() []string {
	roots := []string{waymarkRoot, systemRoot, defaultMapLocation, path.Join("/", r.MapRoot())}
	for environment := range r.tree.Node(EnvironmentsPath).Children() {
		location := cmp.Or(environment.props.Text(settingMapLocation), defaultMapLocation)
		roots = append(roots, path.Join("/", location))
	}
	folder, defaultName := Split(defaultMapLocation)
	for sibling := range r.tree.Node(folder).Children() {
		if strings.HasPrefix(sibling.name, defaultName+".") {
			roots = append(roots, Join(folder, sibling.name))
		}
	}
	slices.Sort(roots)
	return slices.Compact(roots)
}
