// Package osgi reads the OSGi configuration of Sling's resource resolver. A
// file configures one service under the run modes of its folder, and each set
// of run modes that has a file is an environment.
package osgi

import (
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

// The extensions of configuration files.
const (
	JSONExtension       = ".cfg.json"
	felixExtension      = ".config"
	propertiesExtension = ".cfg"
	nodeExtension       = ".xml"
)

// Owns reports whether a setting of an environment belongs to this service.
func (p PID) Owns(setting string) bool {
	if p == Placeholders {
		return setting == "placeHolderKeyValuePairs"
	}
	return strings.HasPrefix(setting, "resource.resolver.")
}

// A Config is one configuration file: the settings of one service under some run modes.
type Config struct {
	PID      PID
	RunModes []string // sorted
	Settings resolver.Props
	// PIDFolders is how many folders of the path are part of the PID.
	PIDFolders int
	// File is what notes call the file.
	File string

	extension string
}

// Identify returns the Config, as yet without settings, that a file of this
// slash-separated path holds. It reports false for any other file.
func Identify(file string) (Config, bool) {
	for _, extension := range []string{JSONExtension, felixExtension, propertiesExtension, nodeExtension} {
		if stem, ok := cutSuffixFold(file, extension); ok {
			config, ok := IdentifyNode(stem)
			config.extension = extension
			return config, ok
		}
	}
	return Config{}, false
}

// IdentifyNode is [Identify] for a path without an extension. A server's own
// store writes the PID as folders, one for each of its words.
func IdentifyNode(node string) (Config, bool) {
	for _, pid := range []PID{Resolver, Placeholders} {
		for _, variant := range []string{string(pid), strings.ReplaceAll(string(pid), ".", "/")} {
			if folder, ok := cutSuffixFold("/"+node, "/"+variant); ok {
				pidFolders := strings.Count(variant, "/")
				return Config{PID: pid, RunModes: nearestRunModes(folder), PIDFolders: pidFolders}, true
			}
		}
	}
	return Config{}, false
}

// cutSuffixFold cuts suffix off name, and reports whether it was there in any letter case.
func cutSuffixFold(name, suffix string) (string, bool) {
	at := max(len(name)-len(suffix), 0)
	return name[:at], strings.EqualFold(name[at:], suffix)
}

// nearestRunModes returns the run modes of the innermost config or install
// folder in a path. It may not be the last, since it can have folders in it.
func nearestRunModes(folder string) []string {
	for _, name := range slices.Backward(strings.Split(folder, "/")) {
		if modes := RunModes(name); len(modes) > 0 || name == "config" || name == "install" {
			return modes
		}
	}
	return nil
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

// Folder returns the folder for the configuration of an environment. AEM as a Cloud
// Service refuses one in which "author" or "publish" is not the first run mode.
func Folder(environment string) string {
	if environment == resolver.DefaultEnvironment {
		return "config"
	}
	var tiers, others []string
	for mode := range strings.SplitSeq(environment, ".") {
		if mode == "author" || mode == "publish" {
			tiers = append(tiers, mode)
		} else {
			others = append(others, mode)
		}
	}
	return "config." + strings.Join(append(tiers, others...), ".")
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
	isInactive := func(mode string) bool { return !slices.Contains(runModes, mode) }
	var chosen []Config
	for _, config := range configs {
		if slices.ContainsFunc(config.RunModes, isInactive) {
			continue
		}
		i := slices.IndexFunc(chosen, func(other Config) bool { return other.PID == config.PID })
		if i < 0 {
			chosen = append(chosen, config)
		} else if len(config.RunModes) >= len(chosen[i].RunModes) {
			chosen[i] = config
		}
	}
	return chosen
}
