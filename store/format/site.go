package format

import (
	"cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// ReadInto is [Read], with an environment of a snapshot for [Options.Site]. That
// has the settings that the source gives it, and may be one that only the source
// configures: a list can so go to the map of a project that comes with it.
//
// With a nil snapshot, the source is the whole site. An unknown environment is
// then no error, since the source may hold it as a node.
func ReadInto(snapshot *resolver.Snapshot, environment string, source Source, opts Options) (*Import, error) {
	r, err := readInputs(source, opts)
	if err != nil {
		return nil, err
	}
	r.opts.Site, err = r.configuredSite(cmp.Or(snapshot, resolver.NewSnapshot(new(resolver.Tree))), environment)
	if err != nil && (snapshot != nil || store.KindOf(err) != store.NotFound) {
		return nil, err
	}
	return r.finish(source)
}

func (r *reader) configuredSite(snapshot *resolver.Snapshot, environment string) (*resolver.Resolver, error) {
	site, err := snapshot.Resolver(environment)
	if err == nil && (len(r.configs) == 0 || site.Name() == resolver.DefaultEnvironment) {
		return site, nil
	}
	var ops []store.Op
	for _, set := range r.environments() {
		ops = append(ops, set)
	}
	tree, err := store.Apply(snapshot.Tree(), ops)
	if err != nil {
		return nil, err
	}
	if site, err = snapshot.Next(tree).Resolver(environment); err != nil {
		return nil, store.Errorf(store.NotFound, "%v", err)
	}
	return site, nil
}
