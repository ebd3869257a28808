package store

import (
	"bytes"
	"cmp"
	"strings"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/traffic"
)

// AddTraffic adds all of a batch to the counts, or none of it. It makes no
// revision. A batch from the future counts as of now, and one from before the
// retention is dropped. The first batch of a day deletes what has expired.
func (s *Store) AddTraffic(batch traffic.Batch) error {
	now := s.now().UTC()
	batch.Time = batch.Time.UTC()
	if batch.Time.After(now) {
		batch.Time = now
	}
	if traffic.DaysBetween(batch.Time, now) >= traffic.RetentionDays {
		return nil
	}
	recordsByTable := hitRecordsOf(batch)
	for table, records := range recordsByTable {
		for _, record := range records {
			if !table.accepts(record) {
				return Errorf(Invalid, "traffic cannot be counted for %q", cmp.Or(record.URL, record.Source.String()))
			}
		}
	}

	defer s.observed.invalidate()
	return s.update(func(tx *bbolt.Tx) error {
		isNew, err := recordReceipt(tx, batch, now)
		if err != nil || !isNew {
			return err
		}
		if err := deleteExpiredTotals(tx, now); err != nil {
			return err
		}
		firstOfDay, err := addTotals(tx, batch)
		if err != nil {
			return err
		}
		for table, records := range recordsByTable {
			if err := table.add(tx, records); err != nil {
				return err
			}
			if firstOfDay || (len(records) > 0 && table.overflows(tx)) {
				if err := table.prune(tx, now); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// hitRecordsOf returns a batch's hits as records of one day. Every table has a list,
// if only an empty one.
func hitRecordsOf(batch traffic.Batch) map[hitTable][]hitRecord {
	var sources []hitRecord
	for _, counted := range batch.Sources {
		source := counted.Source
		source.Path = validText(source.Path)
		source.Text = validText(source.Text)
		sources = append(sources, hitRecord{Source: source, Last: batch.Time, Days: []uint64{counted.Hits}})
	}
	return map[hitTable][]hitRecord{
		sourceTable():   sources,
		workingTable():  urlHitRecords(batch, batch.Working),
		notFoundTable(): urlHitRecords(batch, batch.NotFound),
	}
}

func urlHitRecords(batch traffic.Batch, hitsByURL map[string]uint64) []hitRecord {
	var records []hitRecord
	for url, hits := range hitsByURL {
		records = append(records, hitRecord{
			Environment: validText(batch.Environment),
			URL:         validText(url),
			Last:        batch.Time,
			Days:        []uint64{hits},
		})
	}
	return records
}

// validText replaces what is not UTF-8. JSON would do so too, and the stored record
// would then no longer give the key that it is stored under.
func validText(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

// dayKey returns the key of a day's totals, such as 2026-03-01.
func dayKey(t time.Time) []byte { return []byte(t.UTC().Format(time.DateOnly)) }

// addTotals adds a batch to the totals of its day, and reports whether it is that day's first.
func addTotals(tx *bbolt.Tx, batch traffic.Batch) (firstOfDay bool, err error) {
	key := dayKey(batch.Time)
	totals, _, err := getRecord[traffic.Totals](tx, trafficBucket, key)
	if err != nil {
		return false, err
	}
	return totals.Sum() == 0, putRecord(tx, trafficBucket, key, totals.Plus(batch.Totals))
}

func deleteExpiredTotals(tx *bbolt.Tx, now time.Time) error {
	days := trafficBucket.in(tx)
	oldestKept := dayKey(now.AddDate(0, 0, 1-traffic.RetentionDays))
	for {
		oldest, _ := days.Cursor().First()
		if oldest == nil || bytes.Compare(oldest, oldestKept) >= 0 {
			return nil
		}
		if err := days.Delete(oldest); err != nil {
			return err
		}
	}
}
