package mirror

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// AsOnServer returns a tree as the server would run it: without plugins, which Sling
// ignores, and under the server's settings or, if those are not known, under ours.
func (s State) AsOnServer(tree, ours *resolver.Tree) (*resolver.Tree, error) {
	settings := ours
	if s.Scope.HasSettings {
		settings = s.Base
	}
	editor := tree.Edit()
	if err := editor.Put(s.Scope.SettingsPath(), settings.Node(s.Scope.SettingsPath()).Props()); err != nil {
		return nil, err
	}
	var ops []store.Op
	for path, node := range tree.Walk(s.Scope.MapLocation) {
		if node.Props().Has(resolver.PropPlugin) {
			ops = append(ops, store.Set{Path: path, Remove: []string{resolver.PropPlugin}})
		}
	}
	return store.Apply(editor.Commit(), ops)
}
