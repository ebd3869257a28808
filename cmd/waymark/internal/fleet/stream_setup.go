package fleet

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

// The sizes of the streams. JetStream reserves each in full, so where it has less
// room they are made smaller.
const (
	logBytes      = 2 * patchBytesPerSnapshot
	trafficBytes  = 256 << 20
	snapshotBytes = 1 << 30 // only if the account requires a size
	minBytes      = 1 << 20
)

const wantedReplicas = 3

// The codes of JetStream's errors.
const (
	noPeers     jetstream.ErrorCode = 10005 // too few servers, or too few with room
	noResources jetstream.ErrorCode = 10023
	noStorage   jetstream.ErrorCode = 10047
	noCluster   jetstream.ErrorCode = 10074
	noTier      jetstream.ErrorCode = 10120 // the account has no limits for so many replicas
)

// A streamSpec says how to create one stream.
type streamSpec struct {
	name         string
	bytes        int64 // where there is room
	share        int64 // it takes at most the account's storage divided by this
	sizeOptional bool
	create       func(replicas int, bytes int64) error
}

// ensureStreams makes the streams that are missing. Traffic comes last, since it
// matters least, and takes what room is left.
func (c *conn) ensureStreams(ctx context.Context) error {
	createStream := func(config jetstream.StreamConfig) func(int, int64) error {
		return func(replicas int, bytes int64) error {
			config.Replicas = replicas
			config.MaxBytes = bytes
			_, err := c.js().CreateStream(ctx, config)
			return err
		}
	}
	createBucket := func(replicas int, bytes int64) error {
		config := jetstream.ObjectStoreConfig{Bucket: snapshotBucket, Replicas: replicas, MaxBytes: bytes}
		_, err := c.js().CreateObjectStore(ctx, config)
		return err
	}
	log := jetstream.StreamConfig{
		Name: logStream, Subjects: []string{"waymark.log.>"}, MaxMsgsPerSubject: 1, MaxMsgs: 2 * patchesPerSnapshot,
	}
	traffic := jetstream.StreamConfig{Name: trafficStream, Subjects: []string{trafficSubject}}
	for _, spec := range []streamSpec{
		{name: logStream, bytes: logBytes, share: 8, create: createStream(log)},
		{name: snapshotStream, bytes: snapshotBytes, share: 2, sizeOptional: true, create: createBucket},
		{name: trafficStream, bytes: trafficBytes, share: 4, create: createStream(traffic)},
	} {
		err := c.ensureStream(ctx, spec)
		if hasCode(err, noStorage) && spec.name != logStream {
			err = errors.Join(err, c.halveLog(ctx))
		}
		if err != nil {
			return fmt.Errorf("preparing the JetStream stream %s: %w", spec.name, err)
		}
	}
	return nil
}

// halveLog makes room for the next round, where the log has reserved all that there is.
func (c *conn) halveLog(ctx context.Context) error {
	log, err := c.js().Stream(ctx, logStream)
	if err != nil {
		return err
	}
	config := log.CachedInfo().Config
	config.MaxBytes /= 2
	if config.MaxBytes < minBytes {
		return nil
	}
	_, err = c.js().UpdateStream(ctx, config)
	return err
}

// ensureStream creates a stream that is missing. One that exists keeps its size,
// and only ever gains replicas.
func (c *conn) ensureStream(ctx context.Context, spec streamSpec) error {
	stream, err := c.js().Stream(ctx, spec.name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return c.createStream(ctx, spec)
	}
	if err != nil {
		return err
	}
	config := stream.CachedInfo().Config
	if config.Replicas >= wantedReplicas || c.nats().ConnectedClusterName() == "" {
		return nil
	}
	config.Replicas = wantedReplicas
	// The stream works as it is, so an account with no room for more is no reason to stop.
	_, err = c.js().UpdateStream(ctx, config)
	if err != nil && !hasCode(err, noPeers, noResources, noCluster, noTier) {
		c.log.Warn("a stream cannot gain replicas", "stream", spec.name, "error", err)
	}
	return nil
}

// createStream gives a stream three replicas, or one where servers or room are lacking.
func (c *conn) createStream(ctx context.Context, spec streamSpec) error {
	account, err := c.js().AccountInfo(ctx)
	if err != nil {
		// A user may be denied this question. The sizes are then found by trying.
		c.log.Warn("the JetStream account's limits are unknown", "error", err)
		account = new(jetstream.AccountInfo)
	}
	err = spec.createToFit(wantedReplicas, spec.sizeIn(account, wantedReplicas))
	if lacksRoom(err) || hasCode(err, noCluster, noTier) {
		err = spec.createToFit(1, spec.sizeIn(account, 1))
	}
	return err
}

// sizeIn returns the size that an account's limits allow the stream, or 0 if it needs none.
func (spec streamSpec) sizeIn(account *jetstream.AccountInfo, replicas int) int64 {
	limits := account.Limits
	copies := int64(replicas)
	if tier, ok := account.Tiers[fmt.Sprint("R", replicas)]; ok {
		limits = tier.Limits
		copies = 1 // A tier's limit is for one replica.
	}
	if spec.sizeOptional && !limits.MaxBytesRequired {
		return 0
	}
	// JetStream gives "no limit" as 0 or -1.
	orUnlimited := func(limit int64) int64 {
		if limit <= 0 {
			return math.MaxInt64
		}
		return limit
	}
	share := orUnlimited(limits.MaxStore) / copies / spec.share
	return min(spec.bytes, share, orUnlimited(limits.StoreMaxStreamBytes))
}

// createToFit halves the size until there is room for it, since only the system
// account can ask a server for its own limit.
func (spec streamSpec) createToFit(replicas int, bytes int64) error {
	for {
		err := spec.create(replicas, bytes)
		bytes /= 2
		if !lacksRoom(err) || bytes < minBytes {
			return err
		}
	}
}

func lacksRoom(err error) bool { return hasCode(err, noPeers, noResources, noStorage) }

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	apiErr, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, apiErr.ErrorCode)
}
