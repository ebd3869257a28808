package store

import (
	"fmt"
	"os"

	"go.etcd.io/bbolt"
)

// Backup writes the store, as it is at one moment, to an empty file. Named
// [FileName] in a folder of its own, the copy opens like any store.
//
// Writes go on meanwhile, but cannot reuse freed pages or grow the memory map.
// That is why it takes a file, and not a writer that may stall.
func (s *Store) Backup(file *os.File) error {
	err := s.view(func(tx *bbolt.Tx) error {
		_, err := tx.WriteTo(file)
		return err
	})
	if err != nil {
		return fmt.Errorf("copying the store: %w", err)
	}
	return nil
}
