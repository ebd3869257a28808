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

// A link is a connection that is made in the background, and again whenever it
// breaks. It is safe for concurrent use.
type link struct {
	access Access
	name   string
	log    *slog.Logger

	client  atomic.Pointer[client]
	refusal atomic.Pointer[error] // why a server that answers has not let it in

	mutex    sync.Mutex
	handlers map[string]nats.MsgHandler // by subject
	closed   bool
}

type client struct {
	conn *nats.Conn
	js   jetstream.JetStream
}

func connect(access Access, name string, log *slog.Logger) (*link, error) {
	if err := access.Check(); err != nil {
		return nil, err
	}
	l := &link{access: access, name: name, log: log, handlers: map[string]nats.MsgHandler{}}
	return l, l.dial()
}

func (l *link) conn() *nats.Conn { return l.client.Load().conn }

func (l *link) js() jetstream.JetStream { return l.client.Load().js }

// messageBytes is the most to put in one message. It leaves room for headers,
// and for the Base64 in which JetStream hands a message back.
func (l *link) messageBytes() int { return int(l.conn().MaxPayload()) / 2 }

func (l *link) dial() error {
	connected := func(*nats.Conn) { l.refusal.Store(nil) }
	conn, err := nats.Connect(l.access.Servers, l.access.apply,
		nats.Name(l.name),
		nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(roundInterval/2), nats.PingInterval(5*time.Second),
		nats.ReconnectBufSize(-1), // What could not be sent is stale by the time it could.
		nats.ConnectHandler(connected), nats.ReconnectHandler(connected), nats.ReconnectErrHandler(l.noteRefusal),
		nats.ErrorHandler(l.noteFault),
	)
	if err != nil {
		return err
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(requestTimeout))
	for subject, handler := range l.handlers {
		if err == nil {
			_, err = conn.Subscribe(subject, handler)
		}
	}
	if err != nil {
		conn.Close()
		return err
	}
	l.client.Store(&client{conn, js})
	return nil
}

// noteRefusal keeps what an operator has to mend, such as a password or a
// certificate. Faults of the network change with each try, and would flood the log.
func (l *link) noteRefusal(_ *nats.Conn, err error) {
	const tlsAlert = "remote error"
	if network, ok := errors.AsType[*net.OpError](err); ok && network.Op != tlsAlert || errors.Is(err, io.EOF) || errors.Is(err, nats.ErrNoServers) {
		return
	}
	l.refusal.Store(&err)
}

// noteFault passes over the faults of connecting, which come twice a second.
func (l *link) noteFault(conn *nats.Conn, _ *nats.Subscription, err error) {
	if conn.IsConnected() {
		l.log.Warn("NATS reports a fault", "error", err)
	}
}

func (l *link) subscribe(subject string, handler nats.MsgHandler) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.handlers[subject] = handler
	_, err := l.conn().Subscribe(subject, handler)
	return err
}

// online returns why nothing can be sent, or nil.
func (l *link) online() error {
	if err := l.revive(); err != nil || l.conn().IsConnected() {
		return err
	}
	if refusal := l.refusal.Load(); refusal != nil {
		return fmt.Errorf("%w: %w", errOffline, *refusal)
	}
	return errOffline
}

// revive replaces a connection that the library has given up. Whatever its
// options say, it does so at most errors from the server, such as the one for a
// message that is too large.
func (l *link) revive() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.closed || !l.conn().IsClosed() {
		return nil
	}
	cause := l.conn().LastError()
	if err := l.dial(); err != nil {
		return err
	}
	l.log.Warn("NATS ended the connection, so a new one is made", "error", cause)
	return nil
}

// explain adds the likely cause to the library's words for a request that nothing heard.
func explain(err error) error {
	if errors.Is(err, nats.ErrNoResponders) {
		return fmt.Errorf("%w: see that JetStream is turned on, as by nats-server -js", err)
	}
	return err
}

func (l *link) close() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.closed = true
	l.conn().Close()
}
