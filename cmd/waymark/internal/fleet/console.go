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
	watchInterval = 20 * time.Millisecond
	forgetAfter   = time.Hour // of a gateway's silence
	mostGateways  = 1000
)

// A Console publishes a store's states, and gathers what the gateways report.
// It only ever reads the latest state, so saving cannot wait for it.
type Console struct {
	*link
	store *store.Store
	epoch string
	stop  context.CancelFunc
	jobs  sync.WaitGroup

	mutex    sync.Mutex
	fault    string
	gateways map[string]api.Follower
}

// StartConsole does not wait for NATS. The caller closes the console before the store.
func StartConsole(access Access, s *store.Store, log *slog.Logger) (*Console, error) {
	l, err := connect(access, "waymark console", log)
	if err != nil {
		return nil, err
	}
	c := &Console{link: l, store: s, epoch: newEpoch(), gateways: map[string]api.Follower{}}
	if err := c.subscribe(statusSubject, c.hear); err != nil {
		c.close()
		return nil, err
	}
	var ctx context.Context
	ctx, c.stop = context.WithCancel(context.Background())
	saved, p := newBell(), &publisher{link: l}
	c.jobs.Go(func() { c.watch(ctx, saved) })
	c.jobs.Go(func() {
		repeat(ctx, log, "publishing to gateways", saved, func(ctx context.Context) error { return c.publish(ctx, p) })
	})
	c.jobs.Go(func() { repeat(ctx, log, "collecting traffic", nil, c.collect) })
	return c, nil
}

// Close stops publishing. What is left over goes out at the next start.
func (c *Console) Close() {
	c.stop()
	c.jobs.Wait()
	c.close()
}

// watch rings for each new revision. Looking costs one atomic load.
func (c *Console) watch(ctx context.Context, saved bell) {
	ticks := time.Tick(watchInterval)
	var seen uint64
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		if revision := c.store.State().Revision; revision != seen {
			seen = revision
			saved.ring()
		}
	}
}

func (c *Console) publish(ctx context.Context, p *publisher) error {
	latest := c.store.State()
	err := explain(p.publish(ctx, state{version{c.epoch, latest.Revision}, latest.Snapshot.Tree()}))
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.fault = ""
	if err != nil {
		c.fault = err.Error()
	}
	return err
}

func (c *Console) hear(message *nats.Msg) {
	var status Status
	if json.Unmarshal(message.Data, &status) != nil || status.Name == "" {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, known := c.gateways[status.Name]; !known {
		if c.forgetSilent(); len(c.gateways) >= mostGateways {
			return
		}
	}
	c.gateways[status.Name] = api.Follower{
		Name: status.Name, Environment: status.Environment, Fault: status.Fault, Heard: time.Now(),
		Ready: status.Ready, Stopped: status.Stopped, Revision: status.Revision, Comparable: status.Epoch == c.epoch,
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
	fleet := api.Fleet{Fault: c.fault}
	for _, name := range slices.Sorted(maps.Keys(c.gateways)) {
		fleet.Followers = append(fleet.Followers, c.gateways[name])
	}
	return fleet
}

// collect saves the batches that wait, and only then takes each off the stream.
func (c *Console) collect(ctx context.Context) error {
	if err := c.online(); err != nil {
		return err
	}
	stream, err := c.js().Stream(ctx, trafficStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil // The publisher is about to make it.
	}
	for err == nil {
		var message *jetstream.RawStreamMsg
		message, err = stream.GetMsg(ctx, 1, jetstream.WithGetMsgSubject(trafficSubject))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		}
		if err == nil {
			err = c.merge(message.Data)
		}
		if err == nil {
			err = stream.DeleteMsg(ctx, message.Sequence)
		}
	}
	return err
}

// merge drops a batch that can never be saved, or it would hold up all others.
func (c *Console) merge(parcel []byte) error {
	var batch traffic.Batch
	err := json.Unmarshal(parcel, &batch)
	if err == nil {
		if err = c.store.AddTraffic(batch); store.KindOf(err) != store.Invalid {
			return err
		}
	}
	c.log.Warn("dropped a traffic batch that is not valid", "error", err)
	return nil
}
