package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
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
// keeps twice as much, so it always reaches back to the snapshot. With a smaller
// log, the publisher lowers the limits on bytes.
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
