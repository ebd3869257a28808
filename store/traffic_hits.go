package store

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/traffic"
)

// How much traffic is kept, beside [traffic.RetentionDays].
const (
	// LastUseDays is for how long the last use of a rule, alias or vanity path is kept.
	LastUseDays = 365
	// MaxNotFoundURLs is the most URLs that are kept of those that were not found.
	MaxNotFoundURLs = 2_000

	maxWorkingURLs = 10_000
)

// A hitRecord is the stored hits, day by day, of one source or of one URL in one environment.
type hitRecord struct {
	Source      resolver.Source `json:"source,omitzero"`
	Environment string          `json:"env,omitempty"`
	URL         string          `json:"url,omitempty"`
	Last        time.Time       `json:"last"`
	Days        []uint64        `json:"days"` // Days[n] is the hits of n days before Last
}

// key returns a digest of what is counted, since a path can be longer than a key may be.
func (r hitRecord) key() []byte {
	const keyLength = 16
	fields := []string{string(r.Source.Kind), r.Source.Path, r.Source.Text, r.Environment, r.URL}
	return digest(strings.Join(fields, "\x00"))[:keyLength]
}

// add adds the hits of a record of one day, which may be before r.Last.
func (r *hitRecord) add(day hitRecord) {
	if day.Last.After(r.Last) {
		newDays := min(traffic.DaysBetween(r.Last, day.Last), traffic.RetentionDays)
		r.Days = append(make([]uint64, newDays), r.Days...)
		r.Last = day.Last
	}
	age := traffic.DaysBetween(day.Last, r.Last)
	for len(r.Days) <= age {
		r.Days = append(r.Days, 0)
	}
	r.Days[age] += day.Days[0]
	r.Days = r.Days[:min(len(r.Days), traffic.RetentionDays)]
}

// hitsInLast returns the hits of the last so many days, today included.
func (r hitRecord) hitsInLast(days int, now time.Time) uint64 {
	idleDays := traffic.DaysBetween(r.Last, now)
	var sum uint64
	for age, hits := range r.Days {
		if idleDays+age >= days {
			break
		}
		sum += hits
	}
	return sum
}

// A hitTable is a bucket of hitRecords, with its limits.
type hitTable struct {
	bucket
	keepDays int // for how long a record stays after its last hit
	capacity int // the most records; 0 where the tree, and not clients, decides how many there are
}

func sourceTable() hitTable { return hitTable{bucket: sourceHitsBucket, keepDays: LastUseDays} }

func workingTable() hitTable {
	return hitTable{bucket: urlHitsBucket, keepDays: traffic.RetentionDays, capacity: maxWorkingURLs}
}

func notFoundTable() hitTable {
	return hitTable{bucket: notFoundBucket, keepDays: traffic.RetentionDays, capacity: MaxNotFoundURLs}
}

// accepts reports whether a record is valid in this table. A URL with a query is
// not, since a query may be private.
func (t hitTable) accepts(r hitRecord) bool {
	if len(r.Days) == 0 || len(r.Days) > traffic.RetentionDays {
		return false
	}
	if t.bucket == sourceHitsBucket {
		return r.Source.Kind != ""
	}
	return len(r.URL) <= traffic.MaxURLLength && strings.Contains(r.URL, "://") && !strings.Contains(r.URL, "?")
}

// add adds records of one day each to those that are stored.
func (t hitTable) add(tx *bbolt.Tx, days []hitRecord) error {
	updated := make(map[string]hitRecord, len(days))
	for _, day := range days {
		key := day.key()
		record, found := updated[string(key)]
		if !found {
			var err error
			record, found, err = getRecord[hitRecord](tx, t.bucket, key)
			if err != nil {
				return err
			}
		}
		if !found {
			record = day
			record.Days = nil
		}
		record.add(day)
		updated[string(key)] = record
	}
	// bbolt is much quicker with keys in order.
	for _, key := range slices.Sorted(maps.Keys(updated)) {
		if err := putRecord(tx, t.bucket, []byte(key), updated[key]); err != nil {
			return err
		}
	}
	return nil
}

// overflows reports whether the table has more records than its capacity.
func (t hitTable) overflows(tx *bbolt.Tx) bool {
	if t.capacity == 0 {
		return false
	}
	count := 0
	cursor := t.in(tx).Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		count++
	}
	return count > t.capacity
}

// read returns the records that are still to be kept, and those that have expired.
func (t hitTable) read(tx *bbolt.Tx, now time.Time) (current, expired []hitRecord, err error) {
	err = eachRecord(tx, t.bucket, func(_ []byte, r hitRecord) error {
		if traffic.DaysBetween(r.Last, now) < t.keepDays {
			current = append(current, r)
		} else {
			expired = append(expired, r)
		}
		return nil
	})
	return current, expired, err
}

// prune deletes the records that have expired, and those beyond the capacity.
//
// Three quarters of the capacity go to the most frequent URLs, and the rest to the
// latest. Otherwise a full table would give no new URL the time to gather hits.
func (t hitTable) prune(tx *bbolt.Tx, now time.Time) error {
	current, toDelete, err := t.read(tx, now)
	if err != nil {
		return err
	}
	if t.capacity > 0 && len(current) > t.capacity {
		slices.SortFunc(current, func(a, b hitRecord) int {
			return cmp.Compare(b.hitsInLast(traffic.RetentionDays, now), a.hitsInLast(traffic.RetentionDays, now))
		})
		lessFrequent := current[t.capacity*3/4:]
		slices.SortStableFunc(lessFrequent, func(a, b hitRecord) int { return b.Last.Compare(a.Last) })
		toDelete = append(toDelete, current[t.capacity:]...)
	}
	for _, r := range toDelete {
		if err := t.in(tx).Delete(r.key()); err != nil {
			return err
		}
	}
	return nil
}
