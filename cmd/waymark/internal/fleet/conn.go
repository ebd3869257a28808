package fleet

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const requestTimeout = 3 * time.Second

var errOffline = errors.New("there is no connection to NATS")

// A conn is a connection to NATS that is made in the background, and again whenever it
// breaks. It is safe for concurrent use.
type conn struct {
	access Access
	name   string
	log    *slog.Logger

	client     atomic.Pointer[client]
	connectErr atomic.Pointer[error] // why a server that answers has refused the connection

	mutex    sync.Mutex
	handlers map[string]nats.MsgHandler // by subject
	closed   bool
}

// A client is one connection of the NATS library, which a conn replaces when it is closed.
type client struct {
	nc *nats.Conn
	js jetstream.JetStream
}

func connect(access Access, name string, log *slog.Logger) (*conn, error) {
	if err := access.Check(); err != nil {
		return nil, err
	}
	c := &conn{access: access, name: name, log: log, handlers: map[string]nats.MsgHandler{}}
	return c, c.dial()
}

func (c *conn) nats() *nats.Conn { return c.client.Load().nc }

func (c *conn) js() jetstream.JetStream { return c.client.Load().js }

// messageBytes is the most to put in one message. It leaves room for headers,
// and for the Base64 in which JetStream hands a message back.
func (c *conn) messageBytes() int { return int(c.nats().MaxPayload()) / 2 }

func (c *conn) dial() error {
	connected := func(*nats.Conn) { c.connectErr.Store(nil) }
	nc, err := nats.Connect(c.access.Servers, c.access.apply,
		nats.Name(c.name),
		nats.RetryOnFailedConnect(true),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(roundInterval/2),
		nats.PingInterval(5*time.Second),
		nats.ReconnectBufSize(-1), // What could not be sent is stale by the time it could.
		nats.ConnectHandler(connected),
		nats.ReconnectHandler(connected),
		nats.ReconnectErrHandler(c.recordConnectError),
		nats.ErrorHandler(c.logAsyncError),
	)
	if err != nil {
		return err
	}
	js, err := jetstream.New(nc, jetstream.WithDefaultTimeout(requestTimeout))
	for subject, handler := range c.handlers {
		if err == nil {
			_, err = nc.Subscribe(subject, handler)
		}
	}
	if err != nil {
		nc.Close()
		return err
	}
	c.client.Store(&client{nc, js})
	return nil
}

// recordConnectError keeps an error that an operator has to fix, such as a wrong
// password or certificate. Network errors differ with each try, and would flood the log.
func (c *conn) recordConnectError(_ *nats.Conn, err error) {
	const tlsAlert = "remote error"
	opErr, ok := errors.AsType[*net.OpError](err)
	isNetworkError := ok && opErr.Op != tlsAlert
	if isNetworkError || errors.Is(err, io.EOF) || errors.Is(err, nats.ErrNoServers) {
		return
	}
	c.connectErr.Store(&err)
}

// logAsyncError skips the errors of connecting, which come twice a second.
func (c *conn) logAsyncError(nc *nats.Conn, _ *nats.Subscription, err error) {
	if nc.IsConnected() {
		c.log.Warn("NATS reports an error", "error", err)
	}
}

// subscribe adds a subscription that outlasts the replacement of the client.
func (c *conn) subscribe(subject string, handler nats.MsgHandler) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.handlers[subject] = handler
	_, err := c.nats().Subscribe(subject, handler)
	return err
}

// online returns why nothing can be sent, or nil.
func (c *conn) online() error {
	if err := c.redialIfClosed(); err != nil {
		return err
	}
	if c.nats().IsConnected() {
		return nil
	}
	if cause := c.connectErr.Load(); cause != nil {
		return fmt.Errorf("%w: %w", errOffline, *cause)
	}
	return errOffline
}

// redialIfClosed replaces a connection that the library has closed. The library does that
// after most errors from the server, such as the one for a message that is too large,
// whatever its options say.
func (c *conn) redialIfClosed() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.closed || !c.nats().IsClosed() {
		return nil
	}
	cause := c.nats().LastError()
	if err := c.dial(); err != nil {
		return err
	}
	c.log.Warn("NATS ended the connection, so a new one is made", "error", cause)
	return nil
}

// withJetStreamHint adds the likely cause to the library's error for a request that
// nothing answered.
func withJetStreamHint(err error) error {
	if errors.Is(err, nats.ErrNoResponders) {
		return fmt.Errorf("%w: see that JetStream is turned on, as by nats-server -js", err)
	}
	return err
}

func (c *conn) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.closed = true
	c.nats().Close()
}
