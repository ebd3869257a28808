package format

import (
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// readConfig reads a file that osgi.Identify knows.
func (r *reader) readConfig(in Input, file string) error {
	data, err := r.readFile(in, file)
	if err != nil {
		return err
	}
	config, _ := osgi.Identify(file)
	config.File = in.displayName(file)
	if config.IsNode() {
		nodes, err := r.readDocument(config.File, data, "/")
		if err == nil {
			r.addConfigNode(config, nodes[0])
		}
		return err
	}
	var warnings []text.Warning
	if config.Settings, warnings, err = config.Read(data); err != nil {
		return fileError(config.File, err)
	}
	r.addWarnings(config.File, warnings)
	r.addConfig(config)
	return nil
}

func (r *reader) addConfigNode(config osgi.Config, node vault.Node) {
	if node.Props.Text(vault.PrimaryType) != osgi.NodeType {
		r.warnAt(place{config.File, node.Line}, "This configures nothing, since its %s is not %s.", vault.PrimaryType, osgi.NodeType)
		return
	}
	config.Settings = osgi.NodeSettings(node.Props)
	r.addConfig(config)
}

func (r *reader) addConfig(config osgi.Config) {
	for _, earlier := range slices.Backward(r.configs) {
		if earlier.PID == config.PID && earlier.Environment() == config.Environment() {
			r.addNote(config.File, Warning, "This file takes the place of %s, which configures the same service for the environment %s. A server uses only one of them.", earlier.File, config.Environment())
			break
		}
	}
	r.configs = append(r.configs, config)
}

// environments returns a change for each set of run modes that has a file.
// Replacing resets the other settings of the services that are configured.
func (r *reader) environments() []store.Set {
	var sets []store.Set
	for _, own := range r.configs {
		set := store.Set{Path: resolver.Join(resolver.EnvironmentsPath, own.Environment())}
		if slices.ContainsFunc(sets, func(done store.Set) bool { return done.Path == set.Path }) {
			continue
		}
		for _, config := range osgi.InForce(r.configs, own.RunModes) {
			set.Props = set.Props.Merge(config.Settings)
			if _, located := r.places[set.Path]; !located || config.PID == osgi.Resolver {
				r.setPosition(set.Path, config.File, 0)
			}
			for name := range resolver.SettingDefaults().All() {
				if r.opts.Replace && config.PID.Owns(name) {
					set.Remove = append(set.Remove, name)
				}
			}
		}
		set.Remove = slices.DeleteFunc(set.Remove, set.Props.Has)
		sets = append(sets, set)
	}
	return sets
}

// mapRoot returns where lists and lone map trees go: to the map of the
// environment that is imported into, as the import leaves it.
func (r *reader) mapRoot(environments []store.Set) string {
	site := r.opts.Site
	switch {
	case r.opts.MapRoot != "":
		return r.opts.MapRoot
	case site == nil:
		return soleMapRoot(environments)
	}
	for _, set := range environments {
		if path.Base(set.Path) == site.Name() && (set.Props.Has(mapLocation) || slices.Contains(set.Remove, mapLocation)) {
			return resolver.ReadSettings(set.Props).MapLocation
		}
	}
	return site.Settings().MapLocation
}

// soleMapRoot returns the location that the environments configure, if that is
// one place, and else Sling's default.
func soleMapRoot(environments []store.Set) string {
	standard := resolver.ReadSettings(resolver.Props{}).MapLocation
	var locations []string
	for _, environment := range environments {
		if location := resolver.ReadSettings(environment.Props).MapLocation; location != standard {
			locations = append(locations, location)
		}
	}
	if locations = slices.Compact(locations); len(locations) == 1 {
		return locations[0]
	}
	return standard
}

// noteOtherEnvironments names the imported environments that a file's rules do not reach.
func (r *reader) noteOtherEnvironments(file, mapRoot string) {
	var others []string
	for _, set := range r.environments() {
		if set.Props.Has(mapLocation) && path.Clean(resolver.ReadSettings(set.Props).MapLocation) != path.Clean(mapRoot) {
			others = append(others, path.Base(set.Path))
		}
	}
	if len(others) > 0 {
		r.addNote(file, Info, "Its rules go to %s. To put them in the map of another environment, choose it with --env: %s.", mapRoot, strings.Join(others, ", "))
	}
}
