package fleet

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const ensureStreamsInterval = time.Minute

var errEmpty = errors.New("the store is empty, so publishing starts with its first change")

var errSuperseded = errors.New("a console that started later publishes to this NATS account: stop one of them, and restart the other")

// A publisher brings JetStream up to the console's state. It belongs to one goroutine.
type publisher struct {
	*conn
	streamsEnsured time.Time // when the streams were last seen to exist; zero after an error
	logSize        int       // the bytes that the log keeps, up to logBytes

	sent      state   // what the patches in the log lead to
	sending   *state  // the result of a patch that JetStream has not confirmed, if there is one
	snapshot  version // zero unless one is known to be stored
	uploaded  extent  // of the bucket, with just that snapshot in it
	confirmed head    // the last that JetStream acknowledged
	patches   int     // since the snapshot
	bytes     int     // of those patches
}

// An extent is a stream's count of messages and its last sequence number. It changes
// whenever the stream gains or loses a message.
type extent struct{ messages, last uint64 }

func extentOf(stream *jetstream.StreamInfo) extent {
	return extent{stream.State.Msgs, stream.State.LastSeq}
}

// publish is one round. It sends a snapshot if JetStream has lost anything, then the patch
// up to latest, and then moves the head.
func (p *publisher) publish(ctx context.Context, latest state) (err error) {
	if latest.Revision == 0 {
		return errEmpty // A mistyped --data must not blank every gateway.
	}
	defer func() {
		if err != nil {
			p.streamsEnsured = time.Time{}
		}
	}()
	announced, intact, err := p.inspect(ctx)
	if err != nil {
		return err
	}
	if !intact {
		err = p.sendSnapshot(ctx, latest)
	}
	for err == nil && p.sent.version != latest.version {
		err = p.sendPatch(ctx, latest)
	}
	if err != nil {
		return err
	}
	if announced != p.head() {
		if err := p.announce(ctx); err != nil {
			return err
		}
	}
	snapshotIsDue := p.patches >= patchesPerSnapshot || p.bytes >= p.logSize/2
	if !snapshotIsDue {
		return nil
	}
	if err := p.sendSnapshot(ctx, p.sent); err != nil {
		return err
	}
	return p.announce(ctx)
}

func (p *publisher) head() head { return head{p.sent.version, p.snapshot} }

// inspect returns the head that JetStream holds, and reports whether it still has all that
// was sent to it.
func (p *publisher) inspect(ctx context.Context) (announced head, intact bool, err error) {
	if err := p.online(); err != nil {
		return head{}, false, err
	}
	if time.Since(p.streamsEnsured) > ensureStreamsInterval {
		if err := p.ensureStreams(ctx); err != nil {
			return head{}, false, err
		}
		p.streamsEnsured = time.Now()
	}
	log, err := p.js().Stream(ctx, logStream)
	if err != nil {
		return head{}, false, err
	}
	p.logSize = logBytes
	if size := log.CachedInfo().Config.MaxBytes; size > 0 {
		p.logSize = int(min(size, logBytes))
	}
	if announced, err = readHead(ctx, log); err != nil {
		return announced, false, err
	}
	// A console that has just started takes over, whatever the clocks say.
	hasPublished := p.confirmed != head{}
	if hasPublished && announced.Latest.Epoch > p.sent.Epoch {
		return announced, false, errSuperseded
	}
	snapshots, err := p.js().Stream(ctx, snapshotStream)
	if err != nil {
		return announced, false, err
	}
	// A bucket that is not empty proves nothing: a deleted object leaves a marker.
	stored := p.snapshot != version{} && extentOf(snapshots.CachedInfo()) == p.uploaded
	headIsOurs := announced == p.confirmed || announced == p.head()
	return announced, stored && headIsOurs, nil
}

// sendPatch sends one patch towards latest. After a failure it sends the same
// one again, so that no version has two successors.
func (p *publisher) sendPatch(ctx context.Context, latest state) error {
	if p.sending == nil {
		p.sending = &latest
	}
	patch, err := encodePatch(p.sent.tree, *p.sending, min(maxPatchBytes, p.logSize/4, p.messageBytes()))
	if errors.Is(err, errTooLarge) {
		return p.sendSnapshot(ctx, latest)
	}
	if err != nil {
		return err
	}
	if _, err := p.js().Publish(ctx, patchSubject(p.sent.version), patch); err != nil {
		return fmt.Errorf("sending revision %d: %w", p.sending.Revision, err)
	}
	p.sent = *p.sending
	p.sending = nil
	p.patches++
	p.bytes += len(patch)
	return nil
}

func (p *publisher) sendSnapshot(ctx context.Context, s state) error {
	snapshot, err := encodePatch(emptyTree(), s, math.MaxInt)
	if err != nil {
		return err
	}
	if err := p.upload(ctx, snapshot); err != nil {
		p.snapshot = version{} // It may have replaced the one that the head names.
		return fmt.Errorf("sending a snapshot of revision %d: %w", s.Revision, err)
	}
	p.sent = s
	p.sending = nil
	p.snapshot = s.version
	p.patches = 0
	p.bytes = 0
	p.log.Info("published a snapshot", "revision", s.Revision, "bytes", len(snapshot))
	return nil
}

// upload replaces the snapshot, and clears away what broken uploads left behind.
func (p *publisher) upload(ctx context.Context, snapshot []byte) error {
	stream, err := p.js().Stream(ctx, snapshotStream)
	if err != nil {
		return err
	}
	bucket, err := p.js().ObjectStore(ctx, snapshotBucket)
	if err != nil {
		return err
	}
	transfer, cancel := context.WithTimeout(ctx, transferTime(uint64(len(snapshot))))
	defer cancel()
	// The library's own chunks take no account of the server's max_payload.
	chunkSize := uint32(min(maxChunkBytes, p.messageBytes()))
	object := jetstream.ObjectMeta{Name: snapshotObject, Opts: &jetstream.ObjectMetaOptions{ChunkSize: chunkSize}}
	if _, err := bucket.Put(transfer, object, bytes.NewReader(snapshot)); err != nil {
		return err
	}
	if before := stream.CachedInfo().State.LastSeq; before > 0 {
		if err := stream.Purge(ctx, jetstream.WithPurgeSequence(before+1)); err != nil {
			return err
		}
	}
	info, err := stream.Info(ctx)
	if err == nil {
		p.uploaded = extentOf(info)
	}
	return err
}

// announce stores the head, and tells the gateways that it has moved.
func (p *publisher) announce(ctx context.Context) error {
	message, err := json.Marshal(p.head())
	if err != nil {
		return err
	}
	if _, err := p.js().Publish(ctx, headSubject, message); err != nil {
		return fmt.Errorf("announcing revision %d: %w", p.sent.Revision, err)
	}
	p.confirmed = p.head()
	return p.nats().Publish(headMovedSubject, nil)
}
