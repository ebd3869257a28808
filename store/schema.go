package store

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"go.etcd.io/bbolt"
)

// A bucket names one of the file's buckets. docs/storage.md gives their layout.
type bucket string

const (
	metaBucket      bucket = "meta"
	nodesBucket     bucket = "nodes"
	revisionsBucket bucket = "revisions"
	editsBucket     bucket = "edits"
	touchesBucket   bucket = "touches"
	usersBucket     bucket = "users"
	groupsBucket    bucket = "groups"
	sessionsBucket  bucket = "sessions"
	tokensBucket    bucket = "tokens"
	linksBucket     bucket = "links"
	auditBucket     bucket = "audit"

	identitiesBucket bucket = "identities"

	trafficBucket    bucket = "traffic"
	sourceHitsBucket bucket = "source-hits"
	urlHitsBucket    bucket = "url-hits"
	notFoundBucket   bucket = "not-found-hits"
	receiptsBucket   bucket = "traffic-receipts"
)

// The keys of metaBucket.
const (
	metaVersion   = "version"
	metaChecksum  = "checksum"
	metaCookieKey = "cookie-key"
)

func (b bucket) in(tx *bbolt.Tx) *bbolt.Bucket { return tx.Bucket([]byte(b)) }

// migrations[n] takes a file from format n to n+1. Only ever append to it.
var migrations = [...]func(*bbolt.Tx) error{
	createFirstFormat,
}

const formatVersion = uint64(len(migrations))

func firstBuckets() []bucket {
	return []bucket{
		metaBucket, nodesBucket, revisionsBucket, editsBucket, touchesBucket,
		usersBucket, groupsBucket, sessionsBucket, tokensBucket, linksBucket, auditBucket, identitiesBucket,
		trafficBucket, sourceHitsBucket, urlHitsBucket, notFoundBucket, receiptsBucket,
	}
}

func createFirstFormat(tx *bbolt.Tx) error {
	for _, name := range firstBuckets() {
		if _, err := tx.CreateBucket([]byte(name)); err != nil {
			return err
		}
	}
	if err := writeNodes(tx, []edit{blankRoot()}); err != nil {
		return err
	}
	key := make([]byte, cookieKeyLength)
	_, _ = rand.Read(key) // It never fails.
	return metaBucket.in(tx).Put([]byte(metaCookieKey), key)
}

func checkBuckets(tx *bbolt.Tx) error {
	for _, name := range firstBuckets() {
		if name.in(tx) == nil {
			return damaged("it has no %s", name)
		}
	}
	return nil
}

// readVersion returns the file's format, which is 0 while it is blank.
func readVersion(tx *bbolt.Tx) (uint64, error) {
	if first, _ := tx.Cursor().First(); first == nil {
		return 0, nil
	}
	if metaBucket.in(tx) == nil || readMeta(tx, metaVersion) == 0 {
		return 0, errors.New("it is not a Waymark store: choose another folder")
	}
	version := readMeta(tx, metaVersion)
	if version > formatVersion {
		return 0, fmt.Errorf("it has format %d and this Waymark reads up to format %d: use a newer Waymark", version, formatVersion)
	}
	return version, nil
}

// migrate brings the file up to date in one transaction. It does not write to
// a file that already is.
func migrate(db *bbolt.DB) error {
	var version uint64
	err := transact(db.View, func(tx *bbolt.Tx) (err error) {
		version, err = readVersion(tx)
		return err
	})
	if err != nil || version == formatVersion {
		return err
	}
	return transact(db.Update, func(tx *bbolt.Tx) error {
		for _, step := range migrations[version:] {
			if err := step(tx); err != nil {
				return err
			}
		}
		return writeMeta(tx, metaVersion, formatVersion)
	})
}

func readMeta(tx *bbolt.Tx, key string) uint64 {
	return decodeNumber(metaBucket.in(tx).Get([]byte(key)))
}

func writeMeta(tx *bbolt.Tx, key string, n uint64) error {
	return metaBucket.in(tx).Put([]byte(key), encodeNumber(n))
}

const numberLength = 8

// encodeNumber returns bytes that sort as the numbers do.
func encodeNumber(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

// decodeNumber returns 0 for anything that encodeNumber did not write.
func decodeNumber(data []byte) uint64 {
	if len(data) != numberLength {
		return 0
	}
	return binary.BigEndian.Uint64(data)
}

func putRecord[T any](tx *bbolt.Tx, b bucket, key []byte, record T) error {
	data, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return b.in(tx).Put(key, data)
}

func decodeRecord[T any](b bucket, data []byte) (record T, err error) {
	if err := json.Unmarshal(data, &record); err != nil {
		return record, damaged("one of its %s cannot be read", b)
	}
	return record, nil
}

// eachRecord visits a bucket in order. A key is valid until tx ends.
func eachRecord[T any](tx *bbolt.Tx, b bucket, visit func(key []byte, record T) error) error {
	return b.in(tx).ForEach(func(key, data []byte) error {
		record, err := decodeRecord[T](b, data)
		if err != nil {
			return err
		}
		return visit(key, record)
	})
}
