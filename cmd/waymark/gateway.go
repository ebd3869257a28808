package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/waymark/waymark/cmd/waymark/internal/fleet"
	"github.com/waymark/waymark/web/gateway"
)

type gatewayCommand struct {
	NATS         string `name:"nats" required:"" env:"WAYMARK_NATS" placeholder:"URL" help:"The NATS servers that the console publishes to."`
	Listen       string `default:"127.0.0.1:8081" env:"WAYMARK_GATEWAY" placeholder:"ADDR" help:"The address for visitors. Default: ${default}."`
	StatusListen string `env:"WAYMARK_STATUS_LISTEN" placeholder:"ADDR" help:"Also answer /healthz, at this address."`
	Data         string `default:"gateway-data" env:"WAYMARK_DATA" placeholder:"DIR" help:"The folder for the last good state, made if it is missing. Default: ${default}."`
	Name         string `env:"WAYMARK_NAME" placeholder:"NAME" help:"What the console calls this gateway. Default: the machine's name and the port."`

	Origin       origin    `env:"WAYMARK_ORIGIN" placeholder:"URL" help:"The server that gets whatever is not a redirect. Default: a plain preview."`
	Env          string    `env:"WAYMARK_ENV" placeholder:"NAME" help:"The environment to serve. Default: default."`
	Mount        []mount   `env:"WAYMARK_MOUNT" placeholder:"PATH=DIR" sep:";" help:"Show a folder, read-only, at a repository path. Repeatable."`
	Overlay      bool      `env:"WAYMARK_OVERLAY" help:"Show the search paths, merged, at /mnt/overlay."`
	TrustedProxy []network `env:"WAYMARK_TRUSTED_PROXY" placeholder:"CIDR" help:"Believe X-Forwarded headers from this address or network. Repeatable."`
}

func (c *gatewayCommand) Validate() error {
	if _, _, err := net.SplitHostPort(c.Listen); err != nil {
		return fmt.Errorf("--listen takes a host and a port, such as 127.0.0.1:8081, not %q", c.Listen)
	}
	return fleet.CheckURL(c.NATS)
}

func (c *gatewayCommand) Run(ctx context.Context, term terminal) error {
	ctx, restoreSignals := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	context.AfterFunc(ctx, restoreSignals) // A second signal ends the process at once.

	public, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w: choose another address with --listen or WAYMARK_GATEWAY", err)
	}
	defer public.Close()
	var private net.Listener
	if c.StatusListen != "" {
		if private, err = net.Listen("tcp", c.StatusListen); err != nil {
			return fmt.Errorf("%w: choose another address with --status-listen or WAYMARK_STATUS_LISTEN", err)
		}
		defer private.Close()
	}
	log := slog.New(slog.NewTextHandler(term.err, nil))
	address := public.Addr().(*net.TCPAddr)
	follower, err := c.newFollower(address.Port, log)
	if err != nil {
		return err
	}
	settleMemory(true)
	printLine(term.out, "The gateway is at %s", browserAddress(address))

	// The follower outlasts the last request, so that it is counted.
	following, stopFollowing := context.WithCancel(context.WithoutCancel(ctx))
	followed, checked := make(chan error, 1), make(chan error, 1)
	go func() { followed <- follower.Run(following) }()
	checking, stopChecking := context.WithCancel(ctx)
	if private == nil {
		checked <- nil
	} else {
		printLine(term.out, "Its status is at %s/healthz", browserAddress(private.Addr().(*net.TCPAddr)))
		go func() { checked <- serveUntil(checking, private, statusHandler(follower), log) }()
	}
	err = serveUntil(ctx, public, gateway.New(gateway.Config{
		Site: follower.Site, Observe: follower.Observe,
		Origin: c.Origin.url, TrustedProxies: prefixes(c.TrustedProxy), Log: log,
	}), log)
	stopChecking()
	stopFollowing()
	return errors.Join(err, <-checked, <-followed)
}

func (c *gatewayCommand) newFollower(port int, log *slog.Logger) (*fleet.Follower, error) {
	providers, err := providerOptions(c.Mount, c.Overlay)
	if err != nil {
		return nil, err
	}
	machine, _ := os.Hostname() // The port alone is still a name.
	return fleet.NewFollower(fleet.FollowerConfig{
		Servers: c.NATS, Name: cmp.Or(c.Name, machine+":"+strconv.Itoa(port)),
		Environment: c.Env, Folder: c.Data, Resolver: providers, Log: log,
	})
}

// statusHandler answers 200 whenever the gateway can serve. An outage of NATS is
// no reason for a load balancer to drop every gateway at once.
func statusHandler(follower *fleet.Follower) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		status := follower.Status()
		w.Header().Set("Content-Type", "application/json")
		if !status.Ready {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		_ = json.NewEncoder(w).Encode(status) // The client has gone.
	})
	return mux
}
