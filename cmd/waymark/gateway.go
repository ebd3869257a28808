package main

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"os"
	"runtime/debug"
	"strconv"

	"github.com/waymark/waymark/cmd/waymark/internal/fleet"
	"github.com/waymark/waymark/web/gateway"
)

type gatewayCommand struct {
	Listen       string `default:"127.0.0.1:8081" env:"WAYMARK_GATEWAY" placeholder:"ADDR" help:"The address for visitors. Default: ${default}."`
	StatusListen string `env:"WAYMARK_STATUS_LISTEN" placeholder:"ADDR" help:"Also answer /healthz and /metrics, at this address."`
	Data         string `default:"gateway-data" env:"WAYMARK_DATA" placeholder:"DIR" help:"The folder for the last good state, made if it is missing. Default: ${default}."`
	Name         string `env:"WAYMARK_NAME" placeholder:"NAME" help:"What the console calls this gateway. Default: the machine's name and the port."`

	Origin       origin    `env:"WAYMARK_ORIGIN" placeholder:"URL" help:"The server that gets whatever is not a redirect. Default: a plain preview."`
	Env          string    `env:"WAYMARK_ENV" placeholder:"NAME" help:"The environment to serve. Default: default."`
	TrustedProxy []network `env:"WAYMARK_TRUSTED_PROXY" placeholder:"CIDR" help:"Believe X-Forwarded headers from this address or network. Repeatable."`

	Mounts mountFlags `embed:""`
	Fleet  natsFlags  `embed:"" group:"NATS"`
}

func (c *gatewayCommand) Validate() error {
	if c.Fleet.Servers == "" {
		return errors.New("say where the console publishes, with --nats URL or WAYMARK_NATS")
	}
	if c.StatusListen != "" {
		if err := checkAddress("--status-listen", c.StatusListen, "127.0.0.1:8082"); err != nil {
			return err
		}
	}
	return cmp.Or(checkAddress("--listen", c.Listen, "127.0.0.1:8081"), c.Fleet.check())
}

func (c *gatewayCommand) Run(ctx context.Context, term terminal) error {
	ctx, restoreSignals := untilSignal(ctx)
	defer restoreSignals()

	public, err := listen(c.Listen, "--listen or WAYMARK_GATEWAY")
	if err != nil {
		return err
	}
	defer public.Close()
	var statusListener net.Listener
	if c.StatusListen != "" {
		if statusListener, err = listen(c.StatusListen, "--status-listen or WAYMARK_STATUS_LISTEN"); err != nil {
			return err
		}
		defer statusListener.Close()
	}
	log := slog.New(slog.NewTextHandler(term.err, nil))
	follower, err := c.newFollower(public.Addr().(*net.TCPAddr).Port, log)
	if err != nil {
		return err
	}
	status := newGatewayStatus(follower)
	debug.FreeOSMemory() // Give back the memory that only loading needed.
	printLine(term.out, "The gateway is at %s", browserAddress(public))

	// The follower stops only after the last request, so that this is counted too.
	stopFollowing := inBackground(context.WithoutCancel(ctx), follower.Run)
	stopStatus := func() error { return nil }
	if statusListener != nil {
		printLine(term.out, "Its status is at %s/healthz", browserAddress(statusListener))
		stopStatus = inBackground(ctx, func(ctx context.Context) error {
			return serveUntil(ctx, statusListener, status, log)
		})
	}
	handler := gateway.New(gateway.Config{
		Site:           follower.Site,
		Observe:        status.observe,
		Origin:         c.Origin.url,
		TrustedProxies: prefixes(c.TrustedProxy),
		Log:            log,
	})
	err = serveUntil(ctx, public, handler, log)
	return errors.Join(err, stopStatus(), stopFollowing())
}

func (c *gatewayCommand) newFollower(port int, log *slog.Logger) (*fleet.Follower, error) {
	providers, err := providerOptions(c.Mounts.Mount, c.Mounts.Overlay)
	if err != nil {
		return nil, err
	}
	machine, _ := os.Hostname() // The port alone is still a name.
	return fleet.NewFollower(fleet.FollowerConfig{
		Access: fleet.Access(c.Fleet), Name: cmp.Or(c.Name, machine+":"+strconv.Itoa(port)),
		Environment: c.Env, Folder: c.Data, Resolver: providers, Log: log,
	})
}
