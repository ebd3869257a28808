package fleet

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/traffic"
	"github.com/waymark/waymark/web/api"
)

func TestAClusterConvergesThroughEveryFailure(t *testing.T) {
	t.Parallel()
	cluster := newCluster(t, 3)
	cable, data, backup := cluster.newCable(), t.TempDir(), t.TempDir()
	eastConfig := FollowerConfig{Access: Access{Servers: cluster.url()}, Name: "east", Folder: t.TempDir()}
	westConfig := FollowerConfig{Access: Access{Servers: cluster.url()}, Name: "west", Folder: t.TempDir()}
	east, west := startGateway(t, eastConfig), startGateway(t, westConfig)
	if status, _ := east.get(); status != http.StatusServiceUnavailable || east.Status().Ready {
		t.Fatalf("a gateway with no state answers %d, and says %+v", status, east.Status())
	}
	console := startConsole(t, cable.url, data)
	console.redirect("first")
	console.awaitFollowers(east, west)
	check(t, os.CopyFS(backup, os.DirFS(data)))
	stopEast, stopWest := east.keepRequesting(t), west.keepRequesting(t)
	for _, name := range []string{logStream, trafficStream, snapshotStream} {
		if replicas := cluster.stream(name).CachedInfo().Config.Replicas; replicas != 3 {
			t.Errorf("%s has %d replicas", name, replicas)
		}
	}

	t.Log("the node that leads the log stops")
	cluster.stop(slices.IndexFunc(cluster.nodes, func(n *server.Server) bool { return n.JetStreamIsStreamLeader("$G", logStream) }))
	console.redirect("two-nodes")
	console.awaitFollowers(east, west)

	t.Log("a gateway restarts, and has missed a revision")
	stopWest()
	west.stop()
	console.redirect("missed")
	west = startGateway(t, westConfig)
	stopWest = west.keepRequesting(t)
	console.awaitFollowers(east, west)

	t.Log("the console is cut off, and goes on saving")
	cable.setCut(true)
	await(t, "the console notices", func() bool { return console.Fleet().Fault != "" })
	console.redirect("offline")
	console.redirect("still-offline")
	east.wantRedirect(t, "missed")
	cable.setCut(false)
	console.awaitFollowers(east, west)

	t.Log("an older copy reaches the same revision with other content")
	reached := console.store.State().Revision
	console.stop()
	cable.setCut(true)
	console = startConsole(t, cable.url, backup)
	for console.store.State().Revision < reached {
		console.redirect(fmt.Sprint("restored-", console.store.State().Revision+1))
	}
	cable.setCut(false)
	console.awaitFollowers(east, west)
	await(t, "the console lists both as up to date", func() bool {
		list := console.Fleet().Followers
		return len(list) == 2 && !slices.ContainsFunc(list, func(f api.Follower) bool { return !f.Comparable || f.Revision != reached })
	})

	t.Log("a gateway restarts with all else down")
	console.stop()
	cluster.stopAll()
	stopWest()
	west.stop()
	startGateway(t, westConfig).wantRedirect(t, fmt.Sprint("restored-", reached))
	east.wantRedirect(t, fmt.Sprint("restored-", reached))
	if stopEast() == 0 {
		t.Error("no request was sent")
	}
}

func TestAStreamGainsReplicasOnceThereIsRoom(t *testing.T) {
	t.Parallel()
	cluster := newCluster(t, 3)
	operator := cluster.client()
	await(t, "there is a stream with one replica", func() bool {
		_, err := operator.js().CreateStream(t.Context(), jetstream.StreamConfig{Name: trafficStream, Subjects: []string{trafficSubject}})
		return err == nil
	})
	allow := func(tier string) {
		limits := server.JetStreamAccountLimits{MaxMemory: -1, MaxStore: -1, MaxStreams: -1, MaxConsumers: -1}
		for _, node := range cluster.nodes {
			check(t, node.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{tier: limits}))
		}
	}
	allow("R1")
	check(t, operator.ensureStream(t.Context(), streamSpec{name: trafficStream}))
	if replicas := cluster.stream(trafficStream).CachedInfo().Config.Replicas; replicas != 1 {
		t.Errorf("the account allows one replica, and the stream has %d", replicas)
	}
	allow("")
	await(t, "it has three", func() bool {
		return operator.ensureStreams(t.Context()) == nil && cluster.stream(trafficStream).CachedInfo().Config.Replicas == 3
	})
}

// newPair returns a console and a gateway that is up to date, on one server.
func newPair(t *testing.T) (*cluster, testConsole, *testGateway, FollowerConfig) {
	t.Parallel()
	cluster := newCluster(t, 1)
	console := startConsole(t, cluster.url(), t.TempDir())
	console.redirect("first")
	config := FollowerConfig{Access: Access{Servers: cluster.url()}, Name: "east", Folder: t.TempDir()}
	g := startGateway(t, config)
	console.awaitFollowers(g)
	return cluster, console, g, config
}

func snapshotRevision(t *testing.T, c *cluster) uint64 {
	h, err := readHead(t.Context(), c.stream(logStream))
	check(t, err)
	return h.Snapshot.Revision
}

// randomPages take about 20 bytes each, however well they are compressed.
func randomPages(count int) (ops []store.Op) {
	for i := range count {
		ops = append(ops, store.Set{Path: fmt.Sprint("/content/page-", i), Props: textProps("jcr:title", rand.Text())})
	}
	return ops
}

func TestOnlyALargeRevisionBecomesASnapshot(t *testing.T) {
	cluster, console, g, config := newPair(t)
	console.redirect("small")
	console.awaitFollowers(g)
	if revision := snapshotRevision(t, cluster); revision != 1 {
		t.Errorf("a small change made a snapshot of revision %d", revision)
	}
	g.stop()
	console.save(randomPages(15_000)...)
	await(t, "there is a new snapshot", func() bool { return snapshotRevision(t, cluster) == 3 })
	console.redirect("after-the-gap")
	console.awaitFollowers(startGateway(t, config))
}

func TestALongLogIsFollowedByASnapshot(t *testing.T) {
	t.Parallel()
	cluster := newCluster(t, 1)
	operator := cluster.client()
	p, latest := publisher{conn: operator}, state{version{newEpoch(), 1}, emptyTree()}
	for ; latest.Revision <= patchesPerSnapshot+2; latest.Revision++ {
		editor := latest.tree.Edit()
		check(t, editor.Put(fmt.Sprint("/page-", latest.Revision), resolver.Props{}))
		latest.tree = editor.Commit()
		check(t, p.publish(t.Context(), latest))
	}
	if revision := snapshotRevision(t, cluster); revision != 1+patchesPerSnapshot {
		t.Errorf("the snapshot is of revision %d", revision)
	}
	got, err := operator.catchUp(t.Context(), state{})
	check(t, err)
	wantSameTree(t, got.tree, latest.tree)
}

func TestWhatNATSLosesIsPublishedAgain(t *testing.T) {
	cluster, console, _, config := newPair(t)
	for _, name := range []string{logStream, snapshotStream} {
		check(t, cluster.client().js().DeleteStream(t.Context(), name))
		config.Folder = t.TempDir()
		console.awaitFollowers(startGateway(t, config))
	}
}

func TestADeletedSnapshotIsPublishedAgain(t *testing.T) {
	cluster, console, _, config := newPair(t)
	bucket, err := cluster.client().js().ObjectStore(t.Context(), snapshotBucket)
	check(t, err)
	check(t, bucket.Delete(t.Context(), snapshotObject))
	config.Folder = t.TempDir()
	console.awaitFollowers(startGateway(t, config))
}

// The console sends a message that has become too large, and the library gives
// its connection up. The snapshot that follows has to fit the new limit too.
func TestPublishingSurvivesALowerMaxPayload(t *testing.T) {
	cluster, console, g, config := newPair(t)
	lowered := cluster.options[0].Clone()
	lowered.MaxPayload = 16 << 10
	check(t, cluster.nodes[0].ReloadOptions(lowered))
	console.save(randomPages(2000)...)
	console.awaitFollowers(g)
	config.Name, config.Folder = "west", t.TempDir()
	startGateway(t, config)
	await(t, "the new connection hears the gateways", func() bool { return len(console.Fleet().Followers) == 2 })
}

func TestAPatchThatLeadsNowhereIsAGap(t *testing.T) {
	t.Parallel()
	cluster := newCluster(t, 1)
	operator, stuck := cluster.client(), state{version{newEpoch(), 1}, emptyTree()}
	check(t, operator.ensureStreams(t.Context()))
	patch, err := encodePatch(stuck.tree, stuck, maxPatchBytes)
	check(t, err)
	_, err = operator.js().Publish(t.Context(), patchSubject(stuck.version), patch)
	check(t, err)
	if _, err := replay(t.Context(), cluster.stream(logStream), stuck, version{stuck.Epoch, 2}); !errors.Is(err, errGap) {
		t.Errorf("got %v, want a gap", err)
	}
}

func TestAServerWithoutJetStreamIsNamed(t *testing.T) {
	t.Parallel()
	cluster := newCluster(t, 1, func(options *server.Options) { options.JetStream = false })
	console := startConsole(t, cluster.url(), t.TempDir())
	console.redirect("first")
	g := startGateway(t, FollowerConfig{Access: Access{Servers: cluster.url()}, Name: "east", Folder: t.TempDir()})
	await(t, "both say so", func() bool {
		return strings.Contains(console.Fleet().Fault, "nats-server -js") && strings.Contains(g.Status().Fault, "nats-server -js")
	})
}

func TestALaterConsoleTakesOverOnceItHasContent(t *testing.T) {
	cluster, first, g, _ := newPair(t)
	second := startConsole(t, cluster.url(), t.TempDir())
	await(t, "the second holds back", func() bool { return second.Fleet().Fault == errEmpty.Error() })
	first.redirect("still-first")
	first.awaitFollowers(g)
	second.redirect("second")
	await(t, "the first gives way", func() bool { return first.Fleet().Fault == errSuperseded.Error() })
	second.awaitFollowers(g)
}

func TestADamagedFileIsReplaced(t *testing.T) {
	_, console, g, config := newPair(t)
	g.stop()
	check(t, os.Truncate(filepath.Join(config.Folder, stateFile), 40))
	g = startGateway(t, config)
	console.awaitFollowers(g)
	g.stop()
	saved, err := folder(config.Folder).load()
	check(t, err)
	wantSameTree(t, saved.tree, console.store.State().Snapshot.Tree())
}

func TestAGatewayOutlivesItsEnvironment(t *testing.T) {
	_, console, _, config := newPair(t)
	console.save(store.Set{Path: resolver.EnvironmentsPath + "/prod"})
	config.Name, config.Environment, config.Folder = "prod", "prod", t.TempDir()
	g := startGateway(t, config)
	console.awaitFollowers(g)
	console.save(store.Delete{Path: resolver.EnvironmentsPath + "/prod"})
	await(t, "it says what is wrong", func() bool { return strings.Contains(g.Status().Fault, `no environment "prod"`) })
	g.wantRedirect(t, "first")
	console.save(store.Set{Path: resolver.EnvironmentsPath + "/prod"})
	console.awaitFollowers(g)
}

func TestTrafficCountsOnce(t *testing.T) {
	cluster, console, g, _ := newPair(t)
	operator := cluster.client()
	large := traffic.Batch{Time: time.Now(), Totals: traffic.Totals{Served: 5000}, Working: map[string]uint64{}}
	for i := range large.Served {
		large.Working[fmt.Sprintf("http://example.com/%080d", i)] = 1
	}
	sender := newTrafficSender(operator)
	check(t, sender.accept(large))
	// Everything arrives twice, as after lost acknowledgements, and behind rubbish.
	sender.queue = slices.Concat([][]byte{[]byte("{")}, sender.queue, sender.queue)
	check(t, sender.send(t.Context()))
	g.wantRedirect(t, "first")
	g.stop()

	stream := cluster.stream(trafficStream)
	await(t, "all is collected", func() bool { return isEmpty(t, stream) })
	urls, err := console.store.ObservedURLs()
	check(t, err)
	if hits := console.counted(); hits != 5001 || len(urls) != 5001 {
		t.Errorf("counted %d hits of %d URLs, want 5001 of each", hits, len(urls))
	}
	await(t, "it is listed as stopped", func() bool { return console.Fleet().Followers[0].Stopped })
}

func isEmpty(t *testing.T, stream jetstream.Stream) bool {
	info, err := stream.Info(t.Context())
	check(t, err)
	return info.State.Msgs == 0
}

// BenchmarkSaveToGateway times a save, from its start until two gateways serve
// it, through three nodes. The target is a second.
func BenchmarkSaveToGateway(b *testing.B) {
	cluster := newCluster(b, 3)
	console := startConsole(b, cluster.url(), b.TempDir())
	var pages []store.Op
	for i := range 100_000 {
		pages = append(pages, store.Set{Path: fmt.Sprintf("/content/section-%d/page-%d", i/100, i), Props: textProps("sling:alias", fmt.Sprint("alias-", i))})
	}
	console.save(pages...)
	east := startGateway(b, FollowerConfig{Access: Access{Servers: cluster.url()}, Name: "east", Folder: b.TempDir()})
	west := startGateway(b, FollowerConfig{Access: Access{Servers: cluster.url()}, Name: "west", Folder: b.TempDir()})
	console.awaitFollowers(east, west)
	var worst time.Duration
	for b.Loop() {
		start, target := time.Now(), rand.Text()
		console.redirect(target)
		console.awaitFollowers(east, west)
		east.wantRedirect(b, target)
		worst = max(worst, time.Since(start))
	}
	b.ReportMetric(float64(worst.Milliseconds()), "worst-ms")
}
