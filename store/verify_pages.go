package store

import (
	"bytes"
	"fmt"

	"go.etcd.io/bbolt"
)

// verifyLookups finds each key again from the top, and so reads the keys of
// the branch pages, which a scan passes by.
func verifyLookups(tx *bbolt.Tx) error {
	return tx.ForEach(func(name []byte, b *bbolt.Bucket) error {
		lookup := b.Cursor()
		return b.ForEach(func(key, _ []byte) error {
			if found, _ := lookup.Seek(key); !bytes.Equal(found, key) {
				return damaged("a key in its %.20s cannot be looked up", name)
			}
			return nil
		})
	})
}

// verifyPageLengths spares bbolt's check from counting through billions of
// pages that a bad header claims.
func verifyPageLengths(tx *bbolt.Tx) error {
	pages := int(tx.Size() / int64(tx.DB().Info().PageSize))
	for id := 0; id < pages; id++ {
		page, err := tx.Page(id)
		if err != nil {
			return err
		}
		if page.Type == "free" || page.Type == "meta" {
			continue
		}
		if id += page.OverflowCount; id >= pages {
			return damaged("page %d runs past the end of the file", page.ID)
		}
	}
	return nil
}

// verifyPages comes last: bbolt checks in a goroutine of its own, where a
// memory fault on a page that the other checks would have refused is fatal.
func verifyPages(tx *bbolt.Tx) (first error) {
	for err := range tx.Check(bbolt.WithKVStringer(abridged{})) {
		if first == nil {
			first = damaged("%v", err)
		}
	}
	return first
}

// abridged quotes only the start of a key or value, whose length may be what
// is damaged.
type abridged struct{}

func (abridged) KeyToString(key []byte) string { return fmt.Sprintf("%q", key[:min(len(key), 40)]) }

func (a abridged) ValueToString(value []byte) string { return a.KeyToString(value) }
