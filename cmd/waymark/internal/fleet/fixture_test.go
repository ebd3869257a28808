package fleet

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/gateway"
)

func testLog(t testing.TB, name string) *slog.Logger {
	if _, timed := t.(*testing.B); timed {
		return slog.New(slog.DiscardHandler)
	}
	return slog.New(slog.NewTextHandler(t.Output(), nil)).With("at", name)
}

func textProps(name, value string) resolver.Props {
	return resolver.Props{}.With(name, resolver.Text(value))
}

// A testConsole publishes a real store.
type testConsole struct {
	*Console
	t    testing.TB
	stop func()
}

func startConsole(t testing.TB, servers, folder string) testConsole {
	s, err := store.Open(folder, store.Options{})
	check(t, err)
	console, err := StartConsole(Access{Servers: servers}, s, testLog(t, "console"))
	check(t, err)
	stop := sync.OnceFunc(func() {
		console.Close()
		check(t, s.Verify())
		check(t, s.Close())
	})
	t.Cleanup(stop)
	return testConsole{console, t, stop}
}

func (c testConsole) save(ops ...store.Op) {
	c.t.Helper()
	_, err := c.store.Commit(c.t.Context(), store.Change{Author: "admin", Ops: ops}, nil)
	check(c.t, err)
}

// redirect saves where http://example.com leads.
func (c testConsole) redirect(name string) {
	c.t.Helper()
	c.save(store.Set{Path: "/etc/map/http/example.com.80", Props: textProps("sling:redirect", "https://example.org/"+name)})
}

// awaitFollowers waits until the gateways have exactly the console's tree.
func (c testConsole) awaitFollowers(gateways ...*testGateway) {
	c.t.Helper()
	want := c.store.State()
	for _, g := range gateways {
		await(c.t, g.name+" has caught up", func() bool { return g.Status().version == version{c.epoch, want.Revision} })
		if _, timed := c.t.(*testing.B); !timed {
			wantSameTree(c.t, g.Site().Tree(), want.Snapshot.Tree())
		}
	}
}

func wantSameTree(t testing.TB, got, want *resolver.Tree) {
	t.Helper()
	for d := range resolver.Diff(want, got) {
		t.Fatalf("the trees differ at %s", d.Path)
	}
}

// A testGateway is a follower with its handler on loopback.
type testGateway struct {
	*Follower
	server *httptest.Server
	stop   func()
}

func startGateway(t testing.TB, config FollowerConfig) *testGateway {
	config.Log = testLog(t, config.Name)
	follower, err := NewFollower(config)
	check(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- follower.Run(ctx) }()
	server := httptest.NewServer(gateway.New(gateway.Config{Site: follower.Site, Observe: follower.Observe, Log: config.Log}))
	stop := sync.OnceFunc(func() {
		server.Close()
		cancel()
		check(t, <-ended)
	})
	t.Cleanup(stop)
	return &testGateway{follower, server, stop}
}

// get returns the status and the Location that a visitor gets, or 0 and the error.
func (g *testGateway) get() (int, string) {
	request := httptest.NewRequest(http.MethodGet, g.server.URL+"/page", nil)
	request.Host = "example.com"
	response, err := g.server.Client().Transport.RoundTrip(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	return response.StatusCode, response.Header.Get("Location")
}

func (g *testGateway) wantRedirect(t testing.TB, name string) {
	t.Helper()
	if status, location := g.get(); status != http.StatusFound || location != "https://example.org/"+name+"/page" {
		t.Fatalf("%s answers %d %s, want a redirect to %s", g.name, status, location, name)
	}
}

// keepRequesting sends requests, none of which may fail, until stop says how many it sent.
func (g *testGateway) keepRequesting(t testing.TB) (stop func() uint64) {
	ctx, cancel := context.WithCancel(t.Context())
	sent := make(chan uint64, 1)
	go func() {
		var n uint64
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			if status, detail := g.get(); status != http.StatusFound {
				t.Errorf("%s answered %d %s", g.name, status, detail)
			}
			n++
		}
		sent <- n
	}()
	stop = sync.OnceValue(func() uint64 {
		cancel()
		return <-sent
	})
	t.Cleanup(func() { stop() })
	return stop
}

func (c testConsole) counted() (sum uint64) {
	counts, err := c.store.Traffic()
	check(c.t, err)
	for _, day := range counts.Days {
		sum += day.Sum()
	}
	return sum
}
