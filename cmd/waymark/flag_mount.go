package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/provider"
)

// overlayRoot is where Sling has its merged view.
const overlayRoot = "/mnt/overlay"

// mountFlags add read-only resources to a server's tree.
type mountFlags struct {
	Mount   []mount `env:"WAYMARK_MOUNT" placeholder:"PATH=DIR" sep:";" help:"Show a folder, read-only, at a repository path. Repeatable."`
	Overlay bool    `env:"WAYMARK_OVERLAY" help:"Show the search paths, merged, at /mnt/overlay."`
}

// A mount is one --mount flag.
type mount struct{ root, dir string }

func (m *mount) UnmarshalText(flag []byte) error {
	m.root, m.dir, _ = strings.Cut(string(flag), "=")
	if m.dir == "" {
		return fmt.Errorf("%q names no folder: write PATH=DIR, such as /content/dam=./assets", flag)
	}
	return resolver.CheckPath(m.root)
}

// providerOptions opens the mounted folders. Every user sees a provider's name, so that
// holds the folder's name and not its whole path.
func providerOptions(mounts []mount, overlay bool) ([]resolver.Option, error) {
	var options []resolver.Option
	for _, m := range mounts {
		folder, err := provider.Folder(m.dir)
		if err != nil {
			return nil, fmt.Errorf("--mount %s: %w", m.root, err)
		}
		options = append(options, resolver.WithProvider(m.root, "folder:"+filepath.Base(m.dir), folder))
	}
	if overlay {
		options = append(options, resolver.WithProvider(overlayRoot, "overlay", provider.Merged(overlayRoot)))
	}
	return options, nil
}
