package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// The names in NATS. Operators grant rights by them.
const (
	logStream      = "WAYMARK_LOG"
	trafficStream  = "WAYMARK_TRAFFIC"
	snapshotBucket = "WAYMARK"
	snapshotStream = "OBJ_" + snapshotBucket
	snapshotObject = "snapshot"

	headSubject      = "waymark.log.head"
	headMovedSubject = "waymark.news" // says that the head has moved
	statusSubject    = "waymark.status"
	trafficSubject   = "waymark.traffic"
)

func patchSubject(from version) string {
	return fmt.Sprintf("waymark.log.%s.%d", from.Epoch, from.Revision)
}

// A new snapshot is due after this many patches, or bytes of them. The log
// keeps twice as much, so it always reaches back to the snapshot.
const (
	patchesPerSnapshot    = 1000
	patchBytesPerSnapshot = 16 << 20
	maxPatchBytes         = 1 << 20
)

// maxChunkBytes is the size of the pieces in which a snapshot travels.
const maxChunkBytes = 128 << 10

// A head names the console's latest version, and that of the snapshot in the bucket.
type head struct {
	Latest   version `json:"latest"`
	Snapshot version `json:"snapshot"`
}

// readHead returns the zero head if there is none. The stream's leader answers,
// so it is never stale.
func readHead(ctx context.Context, log jetstream.Stream) (h head, err error) {
	message, err := log.GetLastMsgForSubject(ctx, headSubject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return h, nil
	}
	if err != nil {
		return h, err
	}
	err = json.Unmarshal(message.Data, &h)
	return h, err
}

// transferTime is how long a snapshot may take to cross the network.
func transferTime(size uint64) time.Duration {
	const slowestBytesPerSecond = 256 << 10
	return requestTimeout + time.Duration(size/slowestBytesPerSecond)*time.Second
}

// ensureStreams makes the streams that are missing.
func (c *conn) ensureStreams(ctx context.Context) error {
	for _, config := range []jetstream.StreamConfig{
		{
			Name: logStream, Subjects: []string{"waymark.log.>"},
			MaxMsgsPerSubject: 1, MaxMsgs: 2 * patchesPerSnapshot, MaxBytes: 2 * patchBytesPerSnapshot,
		},
		{Name: trafficStream, Subjects: []string{trafficSubject}, MaxBytes: 256 << 20},
	} {
		err := c.ensureStream(ctx, config.Name, func(replicas int) error {
			config.Replicas = replicas
			_, err := c.js().CreateStream(ctx, config)
			return err
		})
		if err != nil {
			return err
		}
	}
	return c.ensureStream(ctx, snapshotStream, func(replicas int) error {
		config := jetstream.ObjectStoreConfig{Bucket: snapshotBucket, Replicas: replicas}
		_, err := c.js().CreateObjectStore(ctx, config)
		return err
	})
}

// ensureStream creates a stream with three replicas, or with one where the servers
// are too few. A stream that exists only ever gains replicas.
func (c *conn) ensureStream(ctx context.Context, name string, create func(replicas int) error) error {
	const replicas = 3
	stream, err := c.js().Stream(ctx, name)
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound):
		err = create(replicas)
		if tooFewServers(err) {
			err = create(1)
		}
	case err == nil && stream.CachedInfo().Config.Replicas < replicas && c.nats().ConnectedClusterName() != "":
		config := stream.CachedInfo().Config
		config.Replicas = replicas
		// The stream works as it is, so an account with no room for more is no reason to stop.
		if _, err := c.js().UpdateStream(ctx, config); err != nil && !tooFewServers(err) {
			c.log.Warn("a stream cannot gain replicas", "stream", name, "error", err)
		}
	}
	if err != nil {
		return fmt.Errorf("preparing the JetStream stream %s: %w", name, err)
	}
	return nil
}

func tooFewServers(err error) bool {
	const (
		noPeers     = 10005
		noResources = 10023
		noCluster   = 10074
	)
	apiErr, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains([]jetstream.ErrorCode{noPeers, noResources, noCluster}, apiErr.ErrorCode)
}
