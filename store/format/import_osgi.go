package format

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// readConfig reads a file that osgi.Identify recognizes.
func (r *reader) readConfig(in Input, file string) error {
	data, err := r.readFile(in, file)
	if err != nil {
		return err
	}
	config, _ := osgi.Identify(file)
	config.File = in.displayName(file)
	if config.IsNode() {
		nodes, err := r.parseDocView(config.File, data, "/")
		if err != nil {
			return err
		}
		r.addConfigNode(config, nodes[0])
		return nil
	}
	settings, warnings, err := config.Read(r.ctx, data)
	if err != nil {
		return fileError(config.File, err)
	}
	config.Settings = settings
	r.addWarnings(config.File, warnings)
	r.addConfig(config)
	return nil
}

// addConfigNode adds a configuration whose settings are the properties of a node.
func (r *reader) addConfigNode(config osgi.Config, node vault.Node) {
	if node.Props.Text(vault.PrimaryType) != osgi.NodeType {
		r.warnAt(position{config.File, node.Line}, "This configures nothing, since its %s is not %s.",
			vault.PrimaryType, osgi.NodeType)
		return
	}
	config.Settings = osgi.NodeSettings(node.Props)
	r.addConfig(config)
}

// addConfig adds a configuration, with a warning if it overrides an earlier one.
func (r *reader) addConfig(config osgi.Config) {
	for _, earlier := range slices.Backward(r.configs) {
		if earlier.PID == config.PID && earlier.Environment() == config.Environment() {
			r.addNote(config.File, Warning,
				"This file takes the place of %s, which configures the same service for the environment %s. "+
					"A server uses only one of them.",
				earlier.File, config.Environment())
			break
		}
	}
	r.configs = append(r.configs, config)
}

// environments returns an operation for each set of run modes that has a file,
// which sets up the environment of that name.
func (r *reader) environments() []store.Set {
	var sets []store.Set
	seen := map[string]bool{}
	for _, config := range r.configs {
		if name := config.Environment(); !seen[name] {
			seen[name] = true
			sets = append(sets, r.environmentOp(name, config.RunModes))
		}
	}
	return sets
}

// environmentOp gives an environment the settings that a server with these run
// modes has. Replacing also resets the other settings of the configured services.
func (r *reader) environmentOp(name string, runModes []string) store.Set {
	set := store.Set{Path: resolver.Join(resolver.EnvironmentsPath, name)}
	for _, config := range osgi.InForce(r.configs, runModes) {
		set.Props = set.Props.Merge(config.Settings)
		// Reports name the resolver's file for the environment, if there is one.
		if _, hasPosition := r.positions[set.Path]; !hasPosition || config.PID == osgi.Resolver {
			r.setPosition(set.Path, config.File, 0)
		}
		for setting := range resolver.SettingDefaults().All() {
			if r.opts.Replace && config.PID.Owns(setting) {
				set.Remove = append(set.Remove, setting)
			}
		}
	}
	set.Remove = slices.DeleteFunc(set.Remove, set.Props.Has)
	return set
}
