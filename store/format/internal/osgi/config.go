// Package osgi reads the OSGi configuration of Sling's resource resolver. A
// file configures one service under the run modes of its folder, and each set
// of run modes that has a file is an environment.
package osgi

import (
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A PID names a service, and the file that configures it.
type PID string

// The services whose settings make an environment.
const (
	Resolver     PID = "org.apache.sling.jcr.resource.internal.JcrResourceResolverFactoryImpl"
	Placeholders PID = "org.apache.sling.resourceresolver.impl.mapping.StringInterpolationProviderImpl"
)

// Extension ends the name of a configuration file in JSON.
const Extension = ".cfg.json"

// Owns reports whether a setting of an environment belongs to this service.
func (p PID) Owns(setting string) bool {
	if p == Placeholders {
		return setting == "placeHolderKeyValuePairs"
	}
	return strings.HasPrefix(setting, "resource.resolver.")
}

// A Config is one file.
type Config struct {
	PID      PID
	RunModes []string // sorted
	Settings resolver.Props
}

// Identify returns the Config, as yet without settings, that a file of this
// slash-separated path holds. It reports false for any other file.
func Identify(file string) (Config, bool) {
	for _, pid := range []PID{Resolver, Placeholders} {
		if strings.EqualFold(path.Base(file), string(pid)+Extension) {
			return Config{PID: pid, RunModes: RunModes(path.Base(path.Dir(file)))}, true
		}
	}
	return Config{}, false
}

// RunModes returns the sorted run modes of a folder such as "config.publish.prod".
func RunModes(folder string) []string {
	kind, list, _ := strings.Cut(folder, ".")
	if kind != "config" && kind != "install" {
		return nil
	}
	modes := strings.FieldsFunc(list, func(r rune) bool { return r == '.' })
	slices.Sort(modes)
	return slices.Compact(modes)
}

// Environment returns the name of the environment that the file defines.
func (c Config) Environment() string {
	if len(c.RunModes) == 0 {
		return resolver.DefaultEnvironment
	}
	return strings.Join(c.RunModes, ".")
}

// InForce returns the files that a server with these run modes uses: for each
// service the one with the most run modes, and of equals the last.
func InForce(configs []Config, runModes []string) []Config {
	var winners []Config
	for _, config := range configs {
		if slices.ContainsFunc(config.RunModes, func(mode string) bool { return !slices.Contains(runModes, mode) }) {
			continue
		}
		i := slices.IndexFunc(winners, func(rival Config) bool { return rival.PID == config.PID })
		if i < 0 {
			winners = append(winners, config)
		} else if len(config.RunModes) >= len(winners[i].RunModes) {
			winners[i] = config
		}
	}
	return winners
}
