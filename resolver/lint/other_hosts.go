package lint

import "github.com/waymark/waymark/resolver"

// foreignOrigins returns the origins that some environment has rules for, and this
// one has not. Nobody sends their requests to this one.
func foreignOrigins(site *resolver.Resolver) map[string]bool {
	if site.Tree().Node(resolver.EnvironmentsPath).Len() == 0 {
		return nil
	}
	origins := map[string]bool{}
	snapshot := resolver.NewSnapshot(site.Tree())
	for _, name := range snapshot.Environments() {
		for _, host := range environmentNamed(snapshot, name).Hosts() {
			origins[host.Origin] = true
		}
	}
	for _, host := range site.Hosts() {
		delete(origins, host.Origin)
	}
	delete(origins, localhost.Origin())
	return origins
}
