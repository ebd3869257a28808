package fleet

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"sync"

	"github.com/waymark/waymark/store/traffic"
)

// A courier numbers a gateway's batches and sends them in order, each until
// JetStream confirms it. One may arrive twice, and the store knows it by its number.
type courier struct {
	*link
	sender string
	loaded bell

	mutex   sync.Mutex
	number  uint64
	parcels [][]byte
}

func newCourier(l *link) *courier { return &courier{link: l, sender: rand.Text(), loaded: newBell()} }

// accept takes a batch only when the earlier ones are gone. During an outage the
// counts therefore stay with the flusher, which adds them up in bounded memory.
func (c *courier) accept(batch traffic.Batch) error {
	if err := errors.Join(c.online(), c.send(context.Background())); err != nil {
		return err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	defer c.loaded.ring()
	return c.pack(batch)
}

// pack splits a batch until each part fits in a message.
func (c *courier) pack(batch traffic.Batch) error {
	batch.Sender, batch.Number = c.sender, c.number+1
	parcel, err := json.Marshal(batch)
	if err != nil {
		return err
	}
	if len(parcel) > c.messageBytes() && len(batch.Sources)+len(batch.Working)+len(batch.NotFound) > 1 {
		first, second := halve(batch)
		return errors.Join(c.pack(first), c.pack(second))
	}
	c.number++
	c.parcels = append(c.parcels, parcel)
	return nil
}

func halve(batch traffic.Batch) (first, second traffic.Batch) {
	var halves [2]traffic.Batch
	for i := range halves {
		halves[i] = traffic.Batch{Time: batch.Time, Environment: batch.Environment, Working: map[string]uint64{}, NotFound: map[string]uint64{}}
	}
	turn := 0
	next := func() *traffic.Batch {
		turn++
		return &halves[turn%2]
	}
	next().Totals = batch.Totals
	for _, source := range batch.Sources {
		half := next()
		half.Sources = append(half.Sources, source)
	}
	for url, hits := range batch.Working {
		next().Working[url] = hits
	}
	for url, hits := range batch.NotFound {
		next().NotFound[url] = hits
	}
	return halves[0], halves[1]
}

func (c *courier) send(ctx context.Context) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for ; len(c.parcels) > 0; c.parcels = c.parcels[1:] {
		if err := c.online(); err != nil {
			return err
		}
		if _, err := c.js().Publish(ctx, trafficSubject, c.parcels[0]); err != nil {
			return err
		}
	}
	return nil
}
