package pull

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// The OSGi configurations that hold the resolver's settings.
const (
	resolverPID  = "org.apache.sling.jcr.resource.internal.JcrResourceResolverFactoryImpl"
	variablesPID = "org.apache.sling.resourceresolver.impl.mapping.StringInterpolationProviderImpl"
)

// A reading is what the server held when it was read.
type reading struct {
	tree  *resolver.Tree
	scope mirror.Scope
	user  string
	notes []string
}

// readServer reads the settings, the map tree and the roots. The scope's map location
// stands unless the server's settings can be read.
func readServer(
	ctx context.Context, c *client.Client, scope mirror.Scope, base *resolver.Tree, progress func(nodes int),
) (reading, error) {
	user, err := c.User(ctx)
	if err != nil {
		return reading{}, err
	}
	if err := c.CheckAddress(ctx); err != nil {
		return reading{}, err
	}
	read := reading{scope: scope, user: user}
	editor := new(resolver.Tree).Edit()

	settings, err := readSettings(ctx, c)
	switch {
	case errors.Is(err, client.ErrNoConsole):
		read.notes = append(read.notes, "The resolver's settings were not pulled, since the server's Felix console cannot be read. Import its OSGi configuration, or set them under Settings.")
	case err != nil:
		return reading{}, err
	default:
		read.scope.HasSettings = true
		read.scope.MapLocation = resolver.ReadSettings(settings).MapLocation
		if err := editor.Put(scope.SettingsPath(), settings); err != nil {
			return reading{}, err
		}
	}
	if err := checkScope(read.scope); err != nil {
		return reading{}, err
	}

	count := 0
	reader := &treeReader{client: c, editor: editor, keepProp: isKeptRuleProp}
	reader.progress = func(added int) {
		count += added
		progress(count)
	}
	if err := reader.read(ctx, read.scope.MapLocation); err != nil {
		return reading{}, explainMissing(err, user)
	}
	reader.keepProp = mirror.IsPageProp
	reader.skip = read.scope.MapLocation
	for _, root := range scope.Roots {
		if err := reader.read(ctx, root); err != nil {
			return reading{}, explainMissing(err, user)
		}
	}

	for _, path := range reader.incomplete {
		read.notes = append(read.notes, fmt.Sprintf("What lies below %s was not pulled, since Sling cannot be asked for that name.", path))
	}
	if err := reader.completeFrom(base); err != nil {
		return reading{}, err
	}
	read.tree = editor.Commit()
	return read, nil
}

// ReadRules returns a tree with just the server's map tree, with every property. Below
// the unread nodes, whose names Sling cannot be asked for, it has what the base has.
func ReadRules(
	ctx context.Context, c *client.Client, location string, base *resolver.Tree,
) (rules *resolver.Tree, unread []string, err error) {
	editor := new(resolver.Tree).Edit()
	keepAll := func(string) bool { return true }
	reader := &treeReader{client: c, editor: editor, keepProp: keepAll, progress: func(int) {}}
	err = reader.read(ctx, location)
	if errors.Is(err, client.ErrNotFound) {
		user, userErr := c.User(ctx)
		return nil, nil, cmp.Or(userErr, explainMissing(err, user))
	}
	if err != nil {
		return nil, nil, err
	}
	if err := reader.completeFrom(base); err != nil {
		return nil, nil, err
	}
	return editor.Commit(), reader.incomplete, nil
}

// isKeptRuleProp also keeps a map node's type, for the sake of exports.
func isKeptRuleProp(name string) bool {
	return mirror.IsRuleProp(name) || name == resolver.PropPrimaryType
}

// readSettings returns the settings that the server sets, of those that the engine uses.
func readSettings(ctx context.Context, c *client.Client) (resolver.Props, error) {
	known := resolver.SettingDefaults()
	var settings resolver.Props
	for _, pid := range []string{resolverPID, variablesPID} {
		configuration, err := c.Configuration(ctx, pid)
		if err != nil {
			return resolver.Props{}, err
		}
		for name, value := range configuration.All() {
			if known.Has(name) {
				settings = settings.With(name, value)
			}
		}
	}
	return settings, nil
}

// explainMissing names the likely cause when a root or the map tree seems not to exist.
func explainMissing(err error, user string) error {
	switch {
	case !errors.Is(err, client.ErrNotFound):
		return err
	case user == "" || user == "anonymous":
		return fmt.Errorf("%w; sign in with WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD, or WAYMARK_SLING_TOKEN", err)
	default:
		return fmt.Errorf("%w; check the path, and that %s has jcr:read on it", err, user)
	}
}
