package web

import (
	"log/slog"
	"time"

	"github.com/waymark/waymark/web/internal/sling"
)

// Sling configures the work with a running Sling or AEM server. Without a URL it is off.
type Sling struct {
	URL string // such as https://publish.example.com:4503
	// Getenv gives the credentials: WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD,
	// or WAYMARK_SLING_TOKEN. It is [os.Getenv] if nil.
	Getenv func(name string) string

	Roots      []string      // the trees of pages; if empty, those of earlier pulls, at first /content
	Env        string        // the environment that the server runs; if empty, that of earlier pulls
	PullEvery  time.Duration // 0 pulls only at the start
	AutoDeploy bool          // deploy each change once it is saved, whoever saved it
}

// newConnection returns nil if no server is configured.
func newConnection(c Config, log *slog.Logger) (*sling.Connection, error) {
	if c.Sling.URL == "" {
		return nil, nil
	}
	server, err := sling.NewClient(c.Sling.URL, c.Sling.Getenv, log)
	if err != nil {
		return nil, err
	}
	return sling.New(sling.Config{
		Store:      c.Store,
		Policy:     c.Policy,
		Client:     server,
		Log:        log,
		Env:        c.Sling.Env,
		Roots:      c.Sling.Roots,
		PullEvery:  c.Sling.PullEvery,
		AutoDeploy: c.Sling.AutoDeploy,
	}), nil
}
