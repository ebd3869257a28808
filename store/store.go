package store

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/internal/password"
)

// A Store is an open data folder. It is safe for concurrent use, and no other
// process can open the folder until it is closed.
type Store struct {
	Registrar

	db        *bbolt.DB
	now       func() time.Time
	hasher    *password.Hasher
	cookieKey []byte

	writer chan struct{} // held while state or people is being replaced
	state  atomic.Pointer[State]
	people atomic.Pointer[People]

	watcher     atomic.Pointer[Watcher]
	subscribers subscriberList

	observed observedCache
}

// Options adjust [Open]. The zero value suits a server.
type Options struct {
	Now       func() time.Time  // the clock; nil is time.Now
	MustExist bool              // refuse a folder with no store, in place of making one
	Resolver  []resolver.Option // providers and plugins for every snapshot; none of it is stored
}

// A State is the repository as one revision left it. A new store is at
// revision 0.
type State struct {
	Revision uint64
	Snapshot *resolver.Snapshot
}

// Open reads the store in dir into memory, after making it if there is none.
// A file that is in use, damaged or of a newer format is refused and left as
// it is.
func Open(dir string, opts Options) (*Store, error) {
	file := filepath.Join(dir, FileName)
	found, err := hasData(file)
	var loaded *contents
	switch {
	case err != nil:
	case found:
		loaded, err = preload(file)
	case opts.MustExist:
		return nil, Errorf(NotFound, "there is no store in %s: check the folder's name, or import something into it first", dir)
	default:
		err = makePrivateFolder(dir)
	}
	if err != nil {
		return nil, explainOpen(file, err)
	}
	db, err := openFile(file, false)
	if err != nil {
		return nil, explainOpen(file, err)
	}
	if !found {
		syncFolder(dir)
		syncFolder(filepath.Join(dir, "..")) // The folder may be new too.
	}
	s := &Store{db: db, now: opts.Now, hasher: password.NewHasher(), writer: make(chan struct{}, 1)}
	s.Registrar = s.As(Operator, nil)
	if s.now == nil {
		s.now = time.Now
	}
	if err := s.start(loaded, opts.Resolver...); err != nil {
		return nil, errors.Join(explainOpen(file, err), db.Close())
	}
	return s, nil
}

// contents is the part of the file that is kept in memory.
type contents struct {
	txID      int
	revision  uint64
	tree      *resolver.Tree
	people    *People
	cookieKey []byte
}

// preload reads the file through a read-only handle of its own. That cannot
// harm a file which is then refused, and closing it gives back the mapped
// pages. It returns nil for a file that must be migrated first.
func preload(file string) (loaded *contents, err error) {
	db, err := openFile(file, true)
	if err != nil {
		return nil, err
	}
	err = transact(db.View, func(tx *bbolt.Tx) error {
		if err := checkLength(tx); err != nil {
			return err
		}
		version, err := readVersion(tx)
		if err == nil && version == formatVersion {
			loaded, err = load(tx)
		}
		return err
	})
	return loaded, errors.Join(err, db.Close())
}

// start publishes what was preloaded, unless the file has been written since.
func (s *Store) start(loaded *contents, options ...resolver.Option) error {
	if err := migrate(s.db); err != nil {
		return err
	}
	err := s.view(func(tx *bbolt.Tx) (err error) {
		if loaded == nil || loaded.txID != tx.ID() {
			loaded, err = load(tx)
		}
		return err
	})
	if err != nil {
		return err
	}
	s.cookieKey = loaded.cookieKey
	s.people.Store(loaded.people)
	s.state.Store(&State{Revision: loaded.revision, Snapshot: resolver.NewSnapshot(loaded.tree, options...)})
	return nil
}

func load(tx *bbolt.Tx) (*contents, error) {
	if err := checkBuckets(tx); err != nil {
		return nil, err
	}
	tree, err := loadTree(tx)
	if err != nil {
		return nil, err
	}
	people, err := loadPeople(tx)
	if err != nil {
		return nil, err
	}
	cookieKey, err := loadCookieKey(tx)
	return &contents{txID: tx.ID(), revision: lastRevision(tx), tree: tree, people: people, cookieKey: cookieKey}, err
}

// Close waits for a write in progress and releases the folder. States that
// were handed out stay usable.
func (s *Store) Close() error {
	if err := s.db.Close(); err != nil {
		return fmt.Errorf("closing the store: %w", err)
	}
	return nil
}

// State returns the latest state. It takes no lock.
func (s *Store) State() State { return *s.state.Load() }

// exclusively runs do as the only writer, unless ctx ends before its turn.
func (s *Store) exclusively(ctx context.Context, do func() error) error {
	select {
	case s.writer <- struct{}{}:
		defer func() { <-s.writer }()
		return do()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *Store) view(do func(*bbolt.Tx) error) error   { return transact(s.db.View, do) }
func (s *Store) update(do func(*bbolt.Tx) error) error { return transact(s.db.Update, do) }
