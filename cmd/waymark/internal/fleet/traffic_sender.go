package fleet

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"sync"

	"github.com/waymark/waymark/store/traffic"
)

// A trafficSender numbers a gateway's batches of traffic and sends them in order, each
// until JetStream confirms it. A batch may arrive twice: the store recognises it by its
// sender and number.
type trafficSender struct {
	*conn
	id     string // unique to this run of the gateway
	queued signal

	mutex  sync.Mutex
	number uint64   // of the last batch
	queue  [][]byte // the messages that JetStream has not confirmed yet
}

func newTrafficSender(c *conn) *trafficSender {
	return &trafficSender{conn: c, id: rand.Text(), queued: newSignal()}
}

// accept takes a batch only when the earlier ones are gone. During an outage the
// counts therefore stay with the flusher, which adds them up in bounded memory.
func (s *trafficSender) accept(batch traffic.Batch) error {
	if err := errors.Join(s.online(), s.send(context.Background())); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	defer s.queued.notify()
	return s.enqueue(batch)
}

// enqueue queues a batch, split into as many as it takes for each to fit in a message.
func (s *trafficSender) enqueue(batch traffic.Batch) error {
	batch.Sender = s.id
	batch.Number = s.number + 1
	message, err := json.Marshal(batch)
	if err != nil {
		return err
	}
	divisible := len(batch.Sources)+len(batch.Working)+len(batch.NotFound) > 1
	if len(message) > s.messageBytes() && divisible {
		first, second := halve(batch)
		return errors.Join(s.enqueue(first), s.enqueue(second))
	}
	s.number++
	s.queue = append(s.queue, message)
	return nil
}

// halve deals the entries of a batch out to two new ones in turn.
func halve(batch traffic.Batch) (first, second traffic.Batch) {
	var halves [2]traffic.Batch
	for i := range halves {
		halves[i] = traffic.Batch{
			Time:        batch.Time,
			Environment: batch.Environment,
			Working:     map[string]uint64{},
			NotFound:    map[string]uint64{},
		}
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

func (s *trafficSender) send(ctx context.Context) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for len(s.queue) > 0 {
		if err := s.online(); err != nil {
			return err
		}
		if _, err := s.js().Publish(ctx, trafficSubject, s.queue[0]); err != nil {
			return err
		}
		s.queue = s.queue[1:]
	}
	return nil
}
