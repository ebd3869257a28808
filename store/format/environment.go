package format

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/text"
)

func (r *reader) readConfig(in Input, file string) error {
	data, err := in.readFile(file)
	if err != nil {
		return err
	}
	name := in.nameOf(file)
	config, _ := osgi.Identify(file)
	var warnings []text.Warning
	if config.Settings, warnings, err = osgi.ReadJSON(data); err != nil {
		return invalid(name, err)
	}
	r.warn(name, warnings)
	if slices.ContainsFunc(r.configs, func(earlier osgi.Config) bool {
		return earlier.PID == config.PID && earlier.Environment() == config.Environment()
	}) {
		r.note(name, Warning, "This file takes the place of an earlier one of its name for the environment %s.", config.Environment())
	}
	r.configs = append(r.configs, config)
	return nil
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

// MapRoot returns the map location of a site's default environment.
func MapRoot(site *resolver.Snapshot) string {
	environment := site.Tree().Node(resolver.EnvironmentsPath).Child(resolver.DefaultEnvironment)
	return resolver.ReadSettings(environment.Props()).MapLocation
}

// mapRoot returns where a lone map tree goes: to the location that the source
// configures, if that is one place.
func (r *reader) mapRoot(environments []store.Set) string {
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
	return cmp.Or(r.opts.MapRoot, standard)
}
