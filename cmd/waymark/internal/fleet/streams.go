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

	headSubject    = "waymark.log.head"
	newsSubject    = "waymark.news" // says that the head has moved
	statusSubject  = "waymark.status"
	trafficSubject = "waymark.traffic"
)

func patchSubject(from version) string {
	return fmt.Sprintf("waymark.log.%s.%d", from.Epoch, from.Revision)
}

// A new snapshot is due after this many patches, or bytes of them. The log
// keeps twice as much, so it always reaches back to the snapshot.
const (
	patchesPerSnapshot    = 1000
	patchBytesPerSnapshot = 16 << 20
	mostPatchBytes        = 1 << 20
)

// mostChunkBytes is the size of the pieces in which a snapshot travels.
const mostChunkBytes = 128 << 10

// A head says where the console is.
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

// provision makes the streams that are missing.
func (l *link) provision(ctx context.Context) error {
	for _, config := range []jetstream.StreamConfig{
		{
			Name: logStream, Subjects: []string{"waymark.log.>"},
			MaxMsgsPerSubject: 1, MaxMsgs: 2 * patchesPerSnapshot, MaxBytes: 2 * patchBytesPerSnapshot,
		},
		{Name: trafficStream, Subjects: []string{trafficSubject}, MaxBytes: 256 << 20},
	} {
		err := l.provide(ctx, config.Name, func(replicas int) error {
			config.Replicas = replicas
			_, err := l.js().CreateStream(ctx, config)
			return err
		})
		if err != nil {
			return err
		}
	}
	return l.provide(ctx, snapshotStream, func(replicas int) error {
		_, err := l.js().CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: snapshotBucket, Replicas: replicas})
		return err
	})
}

// provide creates a stream with three replicas, or with one where the servers
// are too few. A stream that exists only ever gains replicas.
func (l *link) provide(ctx context.Context, name string, create func(replicas int) error) error {
	const replicas = 3
	stream, err := l.js().Stream(ctx, name)
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound):
		if err = create(replicas); tooFewServers(err) {
			err = create(1)
		}
	case err == nil && stream.CachedInfo().Config.Replicas < replicas && l.conn().ConnectedClusterName() != "":
		config := stream.CachedInfo().Config
		config.Replicas = replicas
		// The stream works as it is, so an account with no room for more is no reason to stop.
		if _, err := l.js().UpdateStream(ctx, config); err != nil && !tooFewServers(err) {
			l.log.Warn("a stream cannot gain replicas", "stream", name, "error", err)
		}
	}
	if err != nil {
		return fmt.Errorf("preparing the JetStream stream %s: %w", name, err)
	}
	return nil
}

func tooFewServers(err error) bool {
	const noPeers, noResources, noCluster = 10005, 10023, 10074
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains([]jetstream.ErrorCode{noPeers, noResources, noCluster}, refusal.ErrorCode)
}
