package fleet

import (
	"fmt"
	"io"
	"net"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
)

// await waits for a condition. The limit only keeps a failure from hanging.
func await(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for limit := time.Now().Add(90 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listen(t testing.TB) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	return listener
}

// A cluster is real NATS servers on loopback.
type cluster struct {
	t       testing.TB
	options []*server.Options
	nodes   []*server.Server
}

func newCluster(t testing.TB, size int, adjust ...func(*server.Options)) *cluster {
	if testing.Short() {
		t.Skip("it needs NATS servers")
	}
	c := &cluster{t: t, nodes: make([]*server.Server, size)}
	var routes []*url.URL
	var reserved []net.Listener
	port := func() int {
		reserved = append(reserved, listen(t))
		return reserved[len(reserved)-1].Addr().(*net.TCPAddr).Port
	}
	for i := range size {
		options := &server.Options{
			ServerName: fmt.Sprint("node-", i), Host: "127.0.0.1", Port: port(), MaxPayload: 256 << 10,
			JetStream: true, StoreDir: t.TempDir(), JetStreamMaxStore: 1 << 30, NoSigs: true, NoLog: true,
		}
		if size > 1 {
			// Unadvertised, so that a client behind a cable finds no way round it.
			options.Cluster = server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: port(), NoAdvertise: true}
			routes = append(routes, &url.URL{Scheme: "nats", Host: fmt.Sprint("127.0.0.1:", options.Cluster.Port)})
		}
		for _, change := range adjust {
			change(options)
		}
		c.options = append(c.options, options)
	}
	for _, listener := range reserved {
		check(t, listener.Close())
	}
	t.Cleanup(c.stopAll)
	for i, options := range c.options {
		options.Routes = routes
		c.start(i)
	}
	await(t, "the cluster has formed", func() bool {
		for _, node := range c.nodes {
			if size == 1 || node.JetStreamIsLeader() && len(node.JetStreamClusterPeers()) == size {
				return true
			}
		}
		return false
	})
	return c
}

func (c *cluster) start(i int) {
	node, err := server.NewServer(c.options[i].Clone())
	check(c.t, err)
	c.nodes[i] = node
	node.Start()
	await(c.t, "the node listens", func() bool { return node.ReadyForConnections(time.Second) })
}

func (c *cluster) stop(i int) {
	if node := c.nodes[i]; node != nil {
		node.Shutdown()
		node.WaitForShutdown()
	}
}

func (c *cluster) stopAll() {
	for i := range c.nodes {
		c.stop(i)
	}
}

func (c *cluster) address(i int) string { return fmt.Sprint("127.0.0.1:", c.options[i].Port) }

func (c *cluster) url() string {
	var urls []string
	for i := range c.nodes {
		urls = append(urls, "nats://"+c.address(i))
	}
	return strings.Join(urls, ",")
}

// client connects as an operator would.
func (c *cluster) client() *conn {
	operator, err := connect(Access{Servers: c.url()}, "operator", testLog(c.t, "operator"))
	check(c.t, err)
	c.t.Cleanup(operator.close)
	return operator
}

func (c *cluster) stream(name string) jetstream.Stream {
	stream, err := c.client().js().Stream(c.t.Context(), name)
	check(c.t, err)
	return stream
}

// A cable carries one client's connections to a cluster, and can be cut.
type cable struct {
	url string

	mutex sync.Mutex
	cut   bool
	ends  []net.Conn
}

func (c *cluster) newCable() *cable {
	listener := listen(c.t)
	cable := &cable{url: "nats://" + listener.Addr().String()}
	c.t.Cleanup(func() {
		_ = listener.Close()
		cable.setCut(true)
	})
	go func() {
		for i := 0; ; i++ {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			cable.join(near, c.address(i%len(c.options)))
		}
	}()
	return cable
}

func (c *cable) join(near net.Conn, address string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.cut {
		if far, err := net.Dial("tcp", address); err == nil {
			c.ends = append(c.ends, near, far)
			go carry(near, far)
			go carry(far, near)
			return
		}
	}
	_ = near.Close()
}

func carry(to, from net.Conn) {
	_, _ = io.Copy(to, from)
	_ = to.Close()
}

func (c *cable) setCut(cut bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.cut = cut
	for _, end := range c.ends {
		_ = end.Close()
	}
}
