package fleet

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/waymark/waymark/store"
)

// limitedCluster returns servers with so many megabytes each, whose one account has these limits.
func limitedCluster(t *testing.T, size int, megabytes int64, account server.JetStreamAccountLimits) *cluster {
	c := newCluster(t, size, func(options *server.Options) { options.JetStreamMaxStore = megabytes << 20 })
	account.MaxMemory = -1
	for _, node := range c.nodes {
		check(t, node.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{"": account}))
	}
	return c
}

// wantPublishing has a snapshot and a patch cross NATS.
func wantPublishing(t *testing.T, c *cluster) (testConsole, *testGateway) {
	t.Helper()
	servers := c.nodes[0].ClientURL()
	console := startConsole(t, servers, t.TempDir())
	console.redirect("one")
	g := startGateway(t, FollowerConfig{Access: Access{Servers: servers}, Name: "g", Folder: t.TempDir()})
	console.awaitFollowers(g)
	console.redirect("two")
	console.awaitFollowers(g)
	g.wantRedirect(t, "two")
	return console, g
}

func TestASmallJetStreamIsEnough(t *testing.T) {
	type limits = server.JetStreamAccountLimits
	for name, c := range map[string]struct {
		servers   int
		megabytes int64
		account   limits
	}{
		"server":                    {1, 256, limits{MaxStore: -1}},
		"tiny server":               {1, 32, limits{MaxStore: -1}},
		"server, sizes required":    {1, 256, limits{MaxStore: -1, MaxBytesRequired: true}},
		"account":                   {1, 1024, limits{MaxStore: 256 << 20}},
		"account, sizes required":   {1, 1024, limits{MaxStore: 256 << 20, MaxBytesRequired: true}},
		"account, small streams":    {1, 1024, limits{MaxStore: 256 << 20, StoreMaxStreamBytes: 8 << 20, MaxBytesRequired: true}},
		"three servers":             {3, 256, limits{MaxStore: -1}},
		"three servers, an account": {3, 1024, limits{MaxStore: 256 << 20, MaxBytesRequired: true}},
	} {
		t.Run(name, func(t *testing.T) {
			cluster := limitedCluster(t, c.servers, c.megabytes, c.account)
			wantPublishing(t, cluster)
			js := cluster.client().js()
			for _, name := range []string{logStream, snapshotStream, trafficStream} {
				stream, err := js.Stream(t.Context(), name)
				check(t, err)
				if replicas := stream.CachedInfo().Config.Replicas; replicas != c.servers {
					t.Errorf("%s has %d replicas", name, replicas)
				}
			}
		})
	}
}

// The release made the log and then the traffic stream, and stopped where there was no room.
func TestTheStreamsOfTheReleaseAreKept(t *testing.T) {
	release := []jetstream.StreamConfig{
		{Name: "WAYMARK_LOG", Subjects: []string{"waymark.log.>"}, MaxMsgsPerSubject: 1, MaxMsgs: 2000, MaxBytes: 32 << 20},
		{Name: "WAYMARK_TRAFFIC", Subjects: []string{"waymark.traffic"}, MaxBytes: 256 << 20},
	}
	for megabytes, existing := range map[int64][]jetstream.StreamConfig{256: release[:1], 300: release} {
		c := limitedCluster(t, 1, 1024, server.JetStreamAccountLimits{MaxStore: megabytes << 20, MaxBytesRequired: true})
		js := c.client().js()
		for _, config := range existing {
			_, err := js.CreateStream(t.Context(), config)
			check(t, err)
		}
		wantPublishing(t, c)
		for _, config := range existing {
			stream, err := js.Stream(t.Context(), config.Name)
			check(t, err)
			if size := stream.CachedInfo().Config.MaxBytes; size != config.MaxBytes {
				t.Errorf("%s has changed its size to %d", config.Name, size)
			}
		}
	}
}

func TestASmallLogReachesBackToTheSnapshot(t *testing.T) {
	c := limitedCluster(t, 1, 1024, server.JetStreamAccountLimits{MaxStore: 8 << 20}) // The log gets 1 MB.
	console, g := wantPublishing(t, c)
	for i := range 30 {
		var incompressible strings.Builder
		for incompressible.Len() < 90_000 {
			incompressible.WriteString(rand.Text())
		}
		console.save(store.Set{Path: "/content", Props: textProps("filler", fmt.Sprint(i, incompressible.String()))})
		console.awaitFollowers(g)
	}
	access := Access{Servers: c.nodes[0].ClientURL()}
	console.awaitFollowers(startGateway(t, FollowerConfig{Access: access, Name: "late", Folder: t.TempDir()}))
}
