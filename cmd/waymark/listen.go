package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/waymark/waymark/cmd/waymark/internal/connlimit"
)

const (
	headerTimeout   = 10 * time.Second
	transferTimeout = 5 * time.Minute // long enough for a large import
	idleTimeout     = 2 * time.Minute
	stopTimeout     = 10 * time.Second
)

// maxConnections is the most that are open on one port.
const maxConnections = 4096

// checkAddress requires a host and a port. An empty address, as from a variable that is
// set but empty, would listen on every interface.
func checkAddress(flag, address, example string) error {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return fmt.Errorf("%s takes a host and a port, such as %s, not %q", flag, example, address)
	}
	return nil
}

// listen opens a port. Its error names the setting by which the user can choose another.
func listen(address, setting string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: choose another address with %s", err, setting)
	}
	return listener, nil
}

// browserAddress returns a URL that reaches the listener from this machine.
func browserAddress(listener net.Listener) string {
	addr := listener.Addr().(*net.TCPAddr)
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
	go func() { failed <- connlimit.Serve(server, listener, maxConnections) }()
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

// untilSignal returns a context that SIGINT or SIGTERM ends. A second signal
// ends the process at once.
func untilSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, restoreSignals := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restoreSignals)
	return ctx, restoreSignals
}

// inBackground starts a job. stop ends the job's context, waits for it, and
// returns its error. It must be called exactly once.
func inBackground(ctx context.Context, job func(context.Context) error) (stop func() error) {
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan error, 1)
	go func() { ended <- job(ctx) }()
	return func() error {
		cancel()
		return <-ended
	}
}
