package store

import (
	"bytes"
	"cmp"
	"crypto/sha256"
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
	LastUseDays     = 365 // for the last use of a rule, alias or vanity path
	maxWorkingURLs  = 10_000
	MaxNotFoundURLs = 2_000
)

// A usage is the stored hits of one source, or of one URL in one environment.
type usage struct {
	Source      resolver.Source `json:"source,omitzero"`
	Environment string          `json:"env,omitempty"`
	URL         string          `json:"url,omitempty"`
	Last        time.Time       `json:"last"`
	Days        []uint64        `json:"days"` // Days[n] is the hits of n days before Last
}

// key is a digest, since a path can be longer than a key may be.
func (u usage) key() []byte {
	digest := sha256.Sum256([]byte(strings.Join([]string{string(u.Source.Kind), u.Source.Path, u.Source.Text, u.Environment, u.URL}, "\x00")))
	return digest[:16]
}

// add takes in a usage of one day, which may be an earlier one.
func (u *usage) add(day usage) {
	if day.Last.After(u.Last) {
		gap := min(traffic.DaysBetween(u.Last, day.Last), traffic.RetentionDays)
		u.Last, u.Days = day.Last, append(make([]uint64, gap), u.Days...)
	}
	age := traffic.DaysBetween(day.Last, u.Last)
	u.Days = append(u.Days, make([]uint64, max(0, age+1-len(u.Days)))...)
	u.Days[age] += day.Days[0]
	u.Days = u.Days[:min(len(u.Days), traffic.RetentionDays)]
}

// hits returns the hits of the last days, today included.
func (u usage) hits(now time.Time, days int) (sum uint64) {
	for _, n := range u.Days[:max(0, min(len(u.Days), days-traffic.DaysBetween(u.Last, now)))] {
		sum += n
	}
	return sum
}

// A usageTable is a bucket of usages, with its limits.
type usageTable struct {
	bucket
	days int // for which an unused record stays
	room int // 0 if the site bounds it
}

func usageTables() (sources, working, notFound usageTable) {
	return usageTable{sourceHitsBucket, LastUseDays, 0},
		usageTable{urlHitsBucket, traffic.RetentionDays, maxWorkingURLs},
		usageTable{notFoundBucket, traffic.RetentionDays, MaxNotFoundURLs}
}

// AddTraffic adds all of a batch to the counts, or none of it. It makes no
// revision. A batch from the future counts as of now, and one from before the
// retention is dropped. The first batch of a day deletes what has expired.
func (s *Store) AddTraffic(batch traffic.Batch) error {
	now := s.now().UTC()
	if batch.Time = batch.Time.UTC(); batch.Time.After(now) {
		batch.Time = now
	}
	if traffic.DaysBetween(batch.Time, now) >= traffic.RetentionDays {
		return nil
	}
	usages := usagesOf(batch)
	for table, list := range usages {
		if i := slices.IndexFunc(list, func(u usage) bool { return !table.accepts(u) }); i >= 0 {
			return Errorf(Invalid, "traffic cannot be counted for %q", cmp.Or(list[i].URL, list[i].Source.String()))
		}
	}
	defer s.observed.forget()
	return s.update(func(tx *bbolt.Tx) error {
		if fresh, err := receive(tx, batch, now); !fresh || err != nil {
			return err
		}
		newDay, err := addTotals(tx, batch, now)
		for table, list := range usages {
			if err == nil {
				err = table.add(tx, list)
			}
			if err == nil && (newDay || len(list) > 0 && table.overflows(tx)) {
				err = table.prune(tx, now)
			}
		}
		return err
	})
}

func usagesOf(batch traffic.Batch) map[usageTable][]usage {
	sources, working, notFound := usageTables()
	usages := map[usageTable][]usage{sources: nil, working: nil, notFound: nil}
	// JSON would store other bytes than the key is made from.
	valid := func(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }
	for _, s := range batch.Sources {
		s.Path, s.Text = valid(s.Path), valid(s.Text)
		usages[sources] = append(usages[sources], usage{Source: s.Source, Last: batch.Time, Days: []uint64{s.Hits}})
	}
	for table, urls := range map[usageTable]map[string]uint64{working: batch.Working, notFound: batch.NotFound} {
		for url, hits := range urls {
			usages[table] = append(usages[table], usage{Environment: valid(batch.Environment), URL: valid(url), Last: batch.Time, Days: []uint64{hits}})
		}
	}
	return usages
}

func dayKey(t time.Time) []byte { return []byte(t.UTC().Format(time.DateOnly)) }

// addTotals reports whether the batch is the first of its day.
func addTotals(tx *bbolt.Tx, batch traffic.Batch, now time.Time) (newDay bool, err error) {
	days, key := trafficBucket.in(tx), dayKey(batch.Time)
	oldest := dayKey(now.AddDate(0, 0, 1-traffic.RetentionDays))
	for first, _ := days.Cursor().First(); first != nil && bytes.Compare(first, oldest) < 0; first, _ = days.Cursor().First() {
		if err := days.Delete(first); err != nil {
			return false, err
		}
	}
	totals, err := readTotals(tx, key)
	if err != nil {
		return false, err
	}
	return totals.Sum() == 0, putRecord(tx, trafficBucket, key, totals.Plus(batch.Totals))
}

func readTotals(tx *bbolt.Tx, key []byte) (traffic.Totals, error) {
	if data := trafficBucket.in(tx).Get(key); data != nil {
		return decodeRecord[traffic.Totals](trafficBucket, data)
	}
	return traffic.Totals{}, nil
}

func (t usageTable) accepts(u usage) bool {
	if len(u.Days) == 0 || len(u.Days) > traffic.RetentionDays {
		return false
	}
	if t.bucket == sourceHitsBucket {
		return u.Source.Kind != ""
	}
	return len(u.URL) <= traffic.MaxURLLength && strings.Contains(u.URL, "://") && !strings.Contains(u.URL, "?")
}

func (t usageTable) add(tx *bbolt.Tx, days []usage) (err error) {
	merged := make(map[string]usage, len(days))
	for _, day := range days {
		key := day.key()
		u, known := merged[string(key)]
		if data := t.in(tx).Get(key); !known && data != nil {
			if u, err = decodeRecord[usage](t.bucket, data); err != nil {
				return err
			}
		} else if !known {
			u, u.Days = day, nil
		}
		u.add(day)
		merged[string(key)] = u
	}
	for _, key := range slices.Sorted(maps.Keys(merged)) {
		if err := putRecord(tx, t.bucket, []byte(key), merged[key]); err != nil {
			return err
		}
	}
	return nil
}

func (t usageTable) overflows(tx *bbolt.Tx) bool {
	if t.room == 0 {
		return false
	}
	length, cursor := 0, t.in(tx).Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		length++
	}
	return length > t.room
}

// read returns the records within the retention, and those past it.
func (t usageTable) read(tx *bbolt.Tx, now time.Time) (current, expired []usage, err error) {
	err = eachRecord(tx, t.bucket, func(_ []byte, u usage) error {
		if traffic.DaysBetween(u.Last, now) < t.days {
			current = append(current, u)
		} else {
			expired = append(expired, u)
		}
		return nil
	})
	return current, expired, err
}

// prune deletes what has expired or has no room. A quarter of the room goes to
// the latest URLs, or a full table would give no newcomer the time to gather hits.
func (t usageTable) prune(tx *bbolt.Tx, now time.Time) error {
	current, gone, err := t.read(tx, now)
	if err != nil {
		return err
	}
	if t.room > 0 && len(current) > t.room {
		slices.SortFunc(current, func(a, b usage) int {
			return cmp.Compare(b.hits(now, traffic.RetentionDays), a.hits(now, traffic.RetentionDays))
		})
		slices.SortStableFunc(current[t.room*3/4:], func(a, b usage) int { return b.Last.Compare(a.Last) })
		gone = append(gone, current[t.room:]...)
	}
	for _, u := range gone {
		if err := t.in(tx).Delete(u.key()); err != nil {
			return err
		}
	}
	return nil
}

func verifyTraffic(tx *bbolt.Tx) error {
	sources, working, notFound := usageTables()
	for _, table := range []usageTable{sources, working, notFound} {
		if table.overflows(tx) {
			return damaged("it has more than %d %s", table.room, table.bucket)
		}
		err := eachRecord(tx, table.bucket, func(key []byte, u usage) error {
			if !table.accepts(u) || !bytes.Equal(key, u.key()) {
				return damaged("one of its %s is not valid", table.bucket)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return eachRecord(tx, trafficBucket, func(key []byte, _ traffic.Totals) error {
		if _, err := time.Parse(time.DateOnly, string(key)); err != nil {
			return damaged("it has traffic for %q, which is not a day", key)
		}
		return nil
	})
}
