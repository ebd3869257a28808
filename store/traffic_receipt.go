package store

import (
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/traffic"
)

// A receipt records the latest batch of one sender, so that a batch which is sent
// again is not counted twice.
type receipt struct {
	Number uint64    `json:"number"`
	Time   time.Time `json:"time"`
}

// recordReceipt reports whether a batch is new and, if so, records its number.
// A batch with no sender is always new.
func recordReceipt(tx *bbolt.Tx, batch traffic.Batch, now time.Time) (isNew bool, err error) {
	if batch.Sender == "" {
		return true, nil
	}
	key := digest(batch.Sender)
	last, knownSender, err := getRecord[receipt](tx, receiptsBucket, key)
	if err != nil {
		return false, err
	}
	if !knownSender { // Only a new sender makes the bucket grow.
		if err := deleteExpiredReceipts(tx, now); err != nil {
			return false, err
		}
	}
	if batch.Number <= last.Number {
		return false, nil
	}
	return true, putRecord(tx, receiptsBucket, key, receipt{Number: batch.Number, Time: now})
}

// deleteExpiredReceipts forgets the senders whose batches would be too old to count again.
func deleteExpiredReceipts(tx *bbolt.Tx, now time.Time) error {
	_, err := deleteRecords(tx, receiptsBucket, func(_ []byte, r receipt) bool {
		return traffic.DaysBetween(r.Time, now) >= traffic.RetentionDays
	})
	return err
}
