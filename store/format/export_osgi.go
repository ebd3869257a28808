package format

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/slingjson"
)

// environment returns the path and the properties of the node that holds the settings.
func (e *exporter) environment() (path string, settings resolver.Props) {
	path = resolver.Join(resolver.EnvironmentsPath, e.engine.Name())
	return path, e.engine.Tree().Node(path).Props()
}

// writeSettings writes the resource resolver's configuration. It keeps the settings
// that Waymark does not know, since the file takes the place of the one that they
// came from.
func (e *exporter) writeSettings() error {
	path, all := e.environment()
	settings := all
	for name := range all.All() {
		switch {
		case osgi.Placeholders.Owns(name):
			e.addNote(path, Warning, "The variables are left out, since they configure another service: export the format %s too.",
				ExportOSGiVariables)
		case strings.HasPrefix(name, "waymark.") || strings.Contains(name, ":"):
			e.addNote(path, Info, "%s is left out, since it is not a setting of Sling's.", name)
		default:
			continue
		}
		settings = settings.Without(name)
	}
	return e.writeConfig(path, ExportOSGi, settings)
}

// writeVariables writes the interpolation provider's configuration.
func (e *exporter) writeVariables() error {
	path, all := e.environment()
	var variables resolver.Props
	for name, value := range all.All() {
		if osgi.Placeholders.Owns(name) {
			variables = variables.With(name, value)
		}
	}
	return e.writeConfig(path, ExportOSGiVariables, variables)
}

// writeConfig writes settings as a .cfg.json file, with a note on where it belongs.
func (e *exporter) writeConfig(path string, format ExportFormat, settings resolver.Props) error {
	info, err := format.Info()
	if err != nil {
		return err
	}
	folder := "config"
	if name := e.engine.Name(); name != resolver.DefaultEnvironment {
		folder += "." + name
	}
	e.addNote(path, Info, "A server reads this as %s/%s, and uses Sling's default for whatever it does not set.",
		folder, info.FileName)
	return slingjson.WriteFlat(e.w, settings)
}
