package format

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Site returns the named environment of a snapshot, for [Options.Site]. It has
// the settings that the source gives it, and may be one that only the source
// configures: a list can so go to the map of a project that comes with it.
func (s Source) Site(snapshot *resolver.Snapshot, environment string) (*resolver.Resolver, error) {
	site, err := snapshot.Resolver(environment)
	if err == nil && (len(s) == 1 || site.Name() == resolver.DefaultEnvironment) {
		return site, nil
	}
	var r reader
	for _, in := range s {
		entries, err := in.entries()
		if err == nil && !isListFile(in.Path) && (!in.isFile(entries) || in.isRegular(in.Path)) { // A pipe can be read only once.
			err = r.readInput(in)
		}
		if err != nil {
			return nil, err
		}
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
