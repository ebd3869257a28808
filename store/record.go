package store

import (
	"encoding/binary"
	"encoding/json"

	"go.etcd.io/bbolt"
)

// numberLength is the length of a stored number, in bytes.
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

// putRecord stores a record as JSON.
func putRecord[T any](tx *bbolt.Tx, b bucket, key []byte, record T) error {
	data, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return b.in(tx).Put(key, data)
}

// getRecord reads what putRecord stored. If the key is absent, it returns the zero record and false.
func getRecord[T any](tx *bbolt.Tx, b bucket, key []byte) (record T, found bool, err error) {
	data := b.in(tx).Get(key)
	if data == nil {
		return record, false, nil
	}
	record, err = decodeRecord[T](b, data)
	return record, true, err
}

func decodeRecord[T any](b bucket, data []byte) (T, error) {
	var record T
	if err := json.Unmarshal(data, &record); err != nil {
		return record, damagedErrorf("one of its %s cannot be read", b)
	}
	return record, nil
}

// eachRecord calls do for each record of a bucket, in order. A key is valid until tx ends.
func eachRecord[T any](tx *bbolt.Tx, b bucket, do func(key []byte, record T) error) error {
	return b.in(tx).ForEach(func(key, data []byte) error {
		record, err := decodeRecord[T](b, data)
		if err != nil {
			return err
		}
		return do(key, record)
	})
}

// deleteRecords deletes the records of a bucket that match, and returns them.
func deleteRecords[T any](tx *bbolt.Tx, b bucket, match func(key []byte, record T) bool) ([]T, error) {
	// Deleting under a cursor would make it skip keys, so they are gathered first.
	var keys [][]byte
	var deleted []T
	err := eachRecord(tx, b, func(key []byte, record T) error {
		if match(key, record) {
			keys = append(keys, key)
			deleted = append(deleted, record)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		if err := b.in(tx).Delete(key); err != nil {
			return nil, err
		}
	}
	return deleted, nil
}
