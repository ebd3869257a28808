package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/traffic"
	"github.com/waymark/waymark/web/api"
)

const (
	forgetAfter = time.Hour // of a gateway's silence
	maxGateways = 1000
)

// A Console publishes a store's states, and gathers what the gateways report.
// It only ever reads the latest state, so saving cannot wait for it.
type Console struct {
	*conn
	store       *store.Store
	epoch       string
	stop        context.CancelFunc
	unsubscribe func() // from the store
	jobs        sync.WaitGroup

	mutex      sync.Mutex
	publishErr string // why the last round of publishing failed
	gateways   map[string]api.Follower
}

// StartConsole begins to publish, and does not wait for NATS. The caller closes the
// console before the store.
func StartConsole(access Access, s *store.Store, log *slog.Logger) (*Console, error) {
	connection, err := connect(access, "waymark console", log)
	if err != nil {
		return nil, err
	}
	c := &Console{conn: connection, store: s, epoch: newEpoch(), gateways: map[string]api.Follower{}}
	if err := c.subscribe(statusSubject, c.receiveStatus); err != nil {
		c.close()
		return nil, err
	}
	var ctx context.Context
	ctx, c.stop = context.WithCancel(context.Background())
	saved := newSignal()
	c.unsubscribe = s.Subscribe(saveWatcher{saved})
	p := &publisher{conn: connection}
	publish := func(ctx context.Context) error { return c.publish(ctx, p) }
	c.jobs.Go(func() { repeat(ctx, log, "publishing to gateways", saved, publish) })
	c.jobs.Go(func() { repeat(ctx, log, "collecting traffic", nil, c.collectTraffic) })
	return c, nil
}

// Close stops publishing. What is left over goes out at the next start.
func (c *Console) Close() {
	c.unsubscribe()
	c.stop()
	c.jobs.Wait()
	c.close()
}

// A saveWatcher is a [store.Watcher] that wakes a job for each new revision.
type saveWatcher struct{ saved signal }

func (w saveWatcher) Saved(uint64, store.Change) { w.saved.notify() }
func (saveWatcher) SaveFailed()                  {}
func (saveWatcher) Audited(store.AuditEntry)     {}

func (c *Console) publish(ctx context.Context, p *publisher) error {
	latest := c.store.State()
	err := withJetStreamHint(p.publish(ctx, state{version{c.epoch, latest.Revision}, latest.Snapshot.Tree()}))
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.publishErr = ""
	if err != nil {
		c.publishErr = err.Error()
	}
	return err
}

func (c *Console) receiveStatus(message *nats.Msg) {
	var status Status
	if json.Unmarshal(message.Data, &status) != nil || status.Name == "" {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, known := c.gateways[status.Name]; !known {
		c.forgetSilent()
		if len(c.gateways) >= maxGateways {
			return
		}
	}
	c.gateways[status.Name] = api.Follower{
		Name:        status.Name,
		Environment: status.Environment,
		Fault:       status.Fault,
		Heard:       time.Now(),
		Ready:       status.Ready,
		Stopped:     status.Stopped,
		Revision:    status.Revision,
		Comparable:  status.Epoch == c.epoch,
	}
}

func (c *Console) forgetSilent() {
	maps.DeleteFunc(c.gateways, func(_ string, g api.Follower) bool { return time.Since(g.Heard) > forgetAfter })
}

// Fleet returns the gateways by name. It is safe for concurrent use.
func (c *Console) Fleet() api.Fleet {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.forgetSilent()
	fleet := api.Fleet{Fault: c.publishErr}
	for _, name := range slices.Sorted(maps.Keys(c.gateways)) {
		fleet.Followers = append(fleet.Followers, c.gateways[name])
	}
	return fleet
}

// collectTraffic saves the batches that wait, and only then takes each off the stream.
func (c *Console) collectTraffic(ctx context.Context) error {
	if err := c.online(); err != nil {
		return err
	}
	stream, err := c.js().Stream(ctx, trafficStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil // The publisher is about to make it.
	}
	if err != nil {
		return err
	}
	for {
		oldest, err := stream.GetMsg(ctx, 1, jetstream.WithGetMsgSubject(trafficSubject))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := c.saveBatch(oldest.Data); err != nil {
			return err
		}
		if err := stream.DeleteMsg(ctx, oldest.Sequence); err != nil {
			return err
		}
	}
}

// saveBatch drops a batch that can never be saved, or it would hold up all others.
func (c *Console) saveBatch(message []byte) error {
	var batch traffic.Batch
	err := json.Unmarshal(message, &batch)
	if err == nil {
		err = c.store.AddTraffic(batch)
		if store.KindOf(err) != store.Invalid {
			return err
		}
	}
	c.log.Warn("dropped a traffic batch that is not valid", "error", err)
	return nil
}
