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
				return damagedErrorf("a key in its %.20s cannot be looked up", name)
			}
			return nil
		})
	})
}

// verifyPageLengths checks that no page runs past the end of the file. Otherwise
// bbolt's check could count through billions of pages that a bad header claims.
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
		id += page.OverflowCount
		if id >= pages {
			return damagedErrorf("page %d runs past the end of the file", page.ID)
		}
	}
	return nil
}

// verifyPages runs bbolt's own check. It must come last: bbolt checks in a goroutine
// of its own, where a memory fault on a page that the other checks would have refused
// is fatal.
func verifyPages(tx *bbolt.Tx) (first error) {
	// The channel is read to its end, so that the goroutine is done before tx is.
	for err := range tx.Check(bbolt.WithKVStringer(shortQuoter{})) {
		if first == nil {
			first = damagedErrorf("%v", err)
		}
	}
	return first
}

// A shortQuoter quotes only the start of a key or value in bbolt's errors, since its
// length may be what is damaged.
type shortQuoter struct{}

func (shortQuoter) KeyToString(key []byte) string { return fmt.Sprintf("%q", key[:min(len(key), 40)]) }

func (q shortQuoter) ValueToString(value []byte) string { return q.KeyToString(value) }
