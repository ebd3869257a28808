package sling

import (
	"log/slog"
	"os"

	"github.com/waymark/waymark/web/internal/sling/client"
)

// NewClient returns a client with the credentials that getenv gives, or [os.Getenv]
// if that is nil. It sends nothing, and logs a warning if they would travel in the clear.
func NewClient(serverURL string, getenv func(string) string, log *slog.Logger) (*client.Client, error) {
	if getenv == nil {
		getenv = os.Getenv
	}
	credentials, err := client.CredentialsFrom(getenv)
	if err != nil {
		return nil, err
	}
	server, err := client.New(serverURL, credentials)
	if err != nil {
		return nil, err
	}
	if server.SendsSecretsInClear() {
		log.Warn("the credentials travel unencrypted to another machine: use https", "server", server.URL())
	}
	return server, nil
}
