package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/waymark/waymark/cmd/waymark/internal/remote"
	"github.com/waymark/waymark/web/api"
)

// credentialsHelp begins the help of each command that takes --sling. Credentials have
// no flag, since every user of a machine can read its command lines.
const credentialsHelp = "Sling's credentials come from WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD, " +
	"or WAYMARK_SLING_TOKEN. With --server, that Waymark uses its own.\n\n"

// slingFlag names the running Sling that pull, deploy and compare work with.
type slingFlag struct {
	Sling string `placeholder:"URL" help:"The running Sling or AEM, such as http://127.0.0.1:4503."`
}

// check also gives the URL the spelling by which it is compared.
func (f *slingFlag) check() (err error) {
	if f.Sling == "" {
		return errors.New("say where Sling is, with --sling URL")
	}
	if f.Sling, err = api.ParseSlingURL(f.Sling); err != nil {
		return fmt.Errorf("--sling: %w", err)
	}
	return nil
}

// direct returns the Sling for this process to talk to. Warnings go to the terminal.
func (f *slingFlag) direct(term terminal, progress *progress) api.Sling {
	log := slog.New(slog.NewTextHandler(term.err, &slog.HandlerOptions{Level: slog.LevelWarn}))
	return api.Sling{URL: f.Sling, Log: log, Progress: progress.set}
}

// through returns the Sling for the Waymark at an address to talk to.
func (f *slingFlag) through(ctx context.Context, address, env string) (remote.Sling, error) {
	server, err := remote.New(address, env)
	if err != nil {
		return remote.Sling{}, err
	}
	return server.Sling(ctx, f.Sling)
}
