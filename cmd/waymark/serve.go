package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/waymark/waymark/cmd/waymark/internal/demo"
	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web"
)

const (
	headerTimeout   = 10 * time.Second
	transferTimeout = 5 * time.Minute // long enough for a large import
	idleTimeout     = 2 * time.Minute
	stopTimeout     = 10 * time.Second
)

type serveCommand struct {
	Data   string `default:"data" env:"WAYMARK_DATA" placeholder:"DIR" help:"The data folder, made if it is missing. Default: ${default}."`
	Listen string `default:"127.0.0.1:8080" env:"WAYMARK_LISTEN" placeholder:"ADDR" help:"The address to listen on. Default: ${default}."`
	Demo   bool   `env:"WAYMARK_DEMO" help:"Load a demo site into an empty store, and print new sign-ins for it."`

	Mount   []mount `env:"WAYMARK_MOUNT" placeholder:"PATH=DIR" sep:";" help:"Show a folder, read-only, at a repository path. Repeatable."`
	Overlay bool    `env:"WAYMARK_OVERLAY" help:"Show the search paths, merged, at /mnt/overlay."`

	Gateway gatewayFlags `embed:"" group:"Gateway"`
	Fleet   natsFlags    `embed:"" group:"Gateway"`

	PublicURL    web.PublicURL `env:"WAYMARK_PUBLIC_URL" placeholder:"URL" group:"Behind a proxy" help:"Where browsers reach the console, such as https://waymark.example.com."`
	TrustedProxy []network     `env:"WAYMARK_TRUSTED_PROXY" placeholder:"CIDR" group:"Behind a proxy" help:"Believe X-Forwarded headers from this address or network. Repeatable."`

	SignOn signOnFlags `embed:"" prefix:"oidc-" envprefix:"WAYMARK_OIDC_" group:"Single sign-on"`
}

// Validate keeps a variable that is set but empty from opening every interface.
func (c *serveCommand) Validate() error {
	if _, _, err := net.SplitHostPort(c.Listen); err != nil {
		return fmt.Errorf("--listen takes a host and a port, such as 127.0.0.1:8080, not %q", c.Listen)
	}
	return cmp.Or(c.Gateway.check(), c.Fleet.check(), c.SignOn.check())
}

func (c *serveCommand) Run(ctx context.Context, term terminal) error {
	ctx, restoreSignals := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	context.AfterFunc(ctx, restoreSignals) // A second signal ends the process at once.

	providers, err := providerOptions(c.Mount, c.Overlay)
	if err != nil {
		return err
	}
	signOn, err := c.SignOn.config()
	if err != nil {
		return err
	}
	// The port comes first, so that a start that fails has changed no password.
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w: choose another address with --listen or WAYMARK_LISTEN", err)
	}
	defer listener.Close()
	public, err := c.Gateway.listen()
	if err != nil {
		return err
	}
	defer public.close()
	return withStore(c.Data, store.Options{Resolver: providers}, func(s *store.Store) error {
		config := web.Config{
			Store: s, Policy: policy.New(s), Log: slog.New(slog.NewTextHandler(term.err, nil)),
			PublicURL: c.PublicURL, TrustedProxies: prefixes(c.TrustedProxy), SignOn: signOn,
		}
		signIns, err := c.prepareDemo(ctx, term, config)
		if err != nil {
			return err
		}
		if err := public.checkEnvironment(s); err != nil {
			return err
		}
		stopPublishing, err := c.Fleet.publish(&config)
		if err != nil {
			return err
		}
		defer stopPublishing()
		console, err := web.New(config)
		if err != nil {
			return err
		}
		defer console.Close()
		settleMemory(c.Gateway.Gateway != "")
		c.printLinks(term, console, browserAddress(listener.Addr().(*net.TCPAddr)))
		public.printAddress(term)
		printSignIns(term, signIns)
		return public.serveBeside(ctx, config, console.CountGatewayAnswer, func(ctx context.Context) error {
			return serveUntil(ctx, listener, console, config.Log)
		})
	})
}

func (c *serveCommand) printLinks(term terminal, console *web.Server, local string) {
	address := cmp.Or(c.PublicURL.String(), local)
	printLine(term.out, "Waymark is at %s", address)
	if address != local {
		printLine(term.out, "It listens at %s", local)
	}
	if c.SignOn.Issuer != "" {
		printLine(term.out, "Single sign-on has the redirect URI %s%s", address, web.SignOnCallbackPath)
	}
	if path, ok := console.SetUpPath(); ok {
		printLine(term.out, "Create the first admin with this link, which works once: %s%s", address, path)
	}
}

// settleMemory hands back what loading needed, and collects garbage sooner than
// Go's default, which would let the process grow to twice the size of the tree.
// A gateway keeps that default, since each collection costs it requests.
func settleMemory(withGateway bool) {
	const largeHeap = 150 << 20
	debug.FreeOSMemory()
	var memory runtime.MemStats
	switch runtime.ReadMemStats(&memory); {
	case withGateway || os.Getenv("GOGC") != "":
	case memory.HeapAlloc > largeHeap:
		debug.SetGCPercent(25)
	default:
		debug.SetGCPercent(50)
	}
}

func (c *serveCommand) prepareDemo(ctx context.Context, term terminal, config web.Config) ([]demo.SignIn, error) {
	if !c.Demo {
		return nil, nil
	}
	signIns, err := demo.Prepare(ctx, config.Store, config.Policy)
	if errors.Is(err, demo.ErrOtherContent) {
		printLine(term.err, "The demo is not loaded, since %v. To see it, name a new folder with --data.", err)
		return nil, nil
	}
	return signIns, err
}

func printSignIns(term terminal, signIns []demo.SignIn) {
	if len(signIns) > 0 {
		printLine(term.out, "Sign in to the demo. Each start keeps your edits and makes new passwords:")
	}
	for _, signIn := range signIns {
		rights := ""
		if grants := signIn.User.Grants; len(grants) > 0 {
			rights = "  (edits " + strings.Join(grants, ", ") + ")"
		}
		printLine(term.out, "  %-6s  %s%s", signIn.User.Name, signIn.Password, rights)
	}
}

// browserAddress returns a URL that reaches the listener from this machine.
func browserAddress(addr *net.TCPAddr) string {
	host := addr.IP.String()
	if addr.IP.IsUnspecified() {
		host = "localhost"
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(addr.Port))
}

// serveUntil serves until ctx ends, and then lets requests in progress finish.
func serveUntil(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       transferTimeout,
		WriteTimeout:      transferTimeout,
		IdleTimeout:       idleTimeout,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		log.Warn("cutting off the requests that are still running", "waited", stopTimeout)
		return server.Close()
	}
	return nil
}
