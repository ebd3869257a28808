package fleet

import (
	"context"
	"errors"
	"log/slog"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	roundInterval  = time.Second
	requestTimeout = 3 * time.Second
)

var errOffline = errors.New("there is no connection to NATS")

// CheckURL reports whether text is a list of NATS servers. The error never
// quotes it, since it may hold a password; nor does any other in this package.
func CheckURL(text string) error {
	for server := range strings.SplitSeq(text, ",") {
		u, err := url.Parse(strings.TrimSpace(server))
		if err != nil || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) ||
			u.Hostname() == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return errors.New("--nats takes URLs such as nats://10.0.0.1:4222, with commas between them; percent-encode the punctuation in a password")
		}
	}
	return nil
}

// A link is a connection that is made in the background, and again whenever it breaks.
type link struct {
	conn *nats.Conn
	js   jetstream.JetStream
	log  *slog.Logger
}

func connect(servers, name string, log *slog.Logger) (link, error) {
	if err := CheckURL(servers); err != nil {
		return link{}, err
	}
	conn, err := nats.Connect(servers,
		nats.Name(name),
		nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(roundInterval/2), nats.PingInterval(5*time.Second),
		nats.ReconnectBufSize(-1), // What could not be sent is stale by the time it could.
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports a fault", "error", err) }),
	)
	if err != nil {
		return link{}, err
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(requestTimeout))
	if err != nil {
		conn.Close()
	}
	return link{conn, js, log}, err
}

// online returns why nothing can be sent, or nil.
func (l link) online() error {
	if l.conn.IsConnected() {
		return nil
	}
	if errors.Is(l.conn.LastError(), nats.ErrAuthorization) {
		return errors.New("NATS refuses the credentials")
	}
	return errOffline
}

// repeat runs a round of a job at once, and then whenever it is woken or a
// second has passed, until ctx ends. A fault is logged once while it lasts.
func repeat(ctx context.Context, log *slog.Logger, job string, wake <-chan struct{}, round func(context.Context) error) {
	var fault string
	for {
		err := round(ctx)
		switch {
		case ctx.Err() != nil:
			return
		case err != nil && err.Error() != fault:
			fault = err.Error()
			log.Warn(job+" has to wait", "error", err)
		case err == nil && fault != "":
			fault = ""
			log.Info(job + " works again")
		}
		select {
		case <-ctx.Done():
			return
		case <-wake:
		case <-time.After(roundInterval):
		}
	}
}

// A bell wakes one job. Rings that come while it is busy count as one.
type bell chan struct{}

func newBell() bell { return make(bell, 1) }

func (b bell) ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}
