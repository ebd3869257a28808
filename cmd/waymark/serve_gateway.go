package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web"
	"github.com/waymark/waymark/web/gateway"
)

// An origin is a value of --origin. Its URL is nil if there is none.
type origin struct{ url *url.URL }

func (o *origin) UnmarshalText(text []byte) (err error) {
	if len(text) > 0 {
		o.url, err = gateway.ParseOrigin(string(text))
	}
	return err
}

// gatewayFlags are the part of serve that faces the public.
type gatewayFlags struct {
	Gateway string `env:"WAYMARK_GATEWAY" placeholder:"ADDR" help:"Also serve the mappings to visitors, at this address."`
	Origin  origin `env:"WAYMARK_ORIGIN" placeholder:"URL" help:"The server that gets whatever is not a redirect. Default: a plain preview."`
	Env     string `env:"WAYMARK_ENV" placeholder:"NAME" help:"The environment that the gateway serves. Default: default."`
}

func (f gatewayFlags) check() error {
	if f.Gateway == "" {
		if f.Origin.url != nil || f.Env != "" {
			return errors.New("--origin and --env are settings of the gateway: add --gateway ADDR")
		}
		return nil
	}
	if _, _, err := net.SplitHostPort(f.Gateway); err != nil {
		return fmt.Errorf("--gateway takes a host and a port, such as 127.0.0.1:8081, not %q", f.Gateway)
	}
	return nil
}

// A localGateway runs beside the console. With no listener it does nothing.
type localGateway struct {
	gatewayFlags
	listener net.Listener
}

func (f gatewayFlags) listen() (g localGateway, err error) {
	g.gatewayFlags = f
	if f.Gateway == "" {
		return g, nil
	}
	if g.listener, err = net.Listen("tcp", f.Gateway); err != nil {
		return g, fmt.Errorf("%w: choose another address with --gateway or WAYMARK_GATEWAY", err)
	}
	return g, nil
}

func (g localGateway) close() {
	if g.listener != nil {
		_ = g.listener.Close() // Serving may have closed it.
	}
}

// announce prints the gateway's address, unless its environment does not exist.
func (g localGateway) announce(term terminal, config web.Config) error {
	if g.listener == nil {
		return nil
	}
	if _, err := config.Store.State().Snapshot.Resolver(g.Env); err != nil {
		return fmt.Errorf("--env: %w", err)
	}
	address := *g.listener.Addr().(*net.TCPAddr)
	if address.IP.Equal(net.IPv4(127, 0, 0, 1)) {
		address.IP = net.IPv4zero // which prints as localhost, the name that rules know
	}
	printLine(term.out, "The gateway is at %s", browserAddress(&address))
	return nil
}

// serveBeside serves while console runs. When either ends, so does the other.
func (g localGateway) serveBeside(ctx context.Context, config web.Config, console func(context.Context) error) error {
	if g.listener == nil {
		return console(ctx)
	}
	handler := gateway.New(gateway.Config{
		Site: func() *resolver.Resolver {
			site, _ := config.Store.State().Snapshot.Resolver(g.Env) // nil once the environment is deleted
			return site
		},
		Origin: g.Origin.url, TrustedProxies: config.TrustedProxies, Log: config.Log,
	})
	ctx, stop := context.WithCancel(ctx)
	ended := make(chan error, 1)
	go func() {
		defer stop()
		ended <- serveUntil(ctx, g.listener, handler, config.Log)
	}()
	err := console(ctx)
	stop()
	return errors.Join(err, <-ended)
}
