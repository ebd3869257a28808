package store

import (
	"crypto/sha256"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/traffic"
)

// A receipt is for the latest batch of one sender.
type receipt struct {
	Number uint64    `json:"number"`
	Time   time.Time `json:"time"`
}

// receive notes a batch's number, and reports whether the batch is new.
func receive(tx *bbolt.Tx, batch traffic.Batch, now time.Time) (fresh bool, err error) {
	if batch.Sender == "" {
		return true, nil
	}
	key := sha256.Sum256([]byte(batch.Sender))
	var last receipt
	if data := receiptsBucket.in(tx).Get(key[:]); data != nil {
		last, err = decodeRecord[receipt](receiptsBucket, data)
	} else {
		err = pruneReceipts(tx, now)
	}
	if err != nil || batch.Number <= last.Number {
		return false, err
	}
	return true, putRecord(tx, receiptsBucket, key[:], receipt{batch.Number, now})
}

// pruneReceipts forgets the senders whose batches would be too old to count again.
func pruneReceipts(tx *bbolt.Tx, now time.Time) error {
	var expired []string
	err := eachRecord(tx, receiptsBucket, func(key []byte, r receipt) error {
		if traffic.DaysBetween(r.Time, now) >= traffic.RetentionDays {
			expired = append(expired, string(key))
		}
		return nil
	})
	for _, key := range expired {
		if err == nil {
			err = receiptsBucket.in(tx).Delete([]byte(key))
		}
	}
	return err
}
