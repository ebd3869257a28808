package store

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/internal/password"
)

// Options adjust [Open]. The zero value suits a server.
type Options struct {
	Now       func() time.Time  // the clock; nil is time.Now
	MustExist bool              // refuse a folder with no store, in place of making one
	Resolver  []resolver.Option // providers and plugins for every snapshot; none of it is stored
}

// Open reads the store in dir into memory, after making it if there is none.
// A file that is in use, damaged or of a newer format is refused and left as
// it is.
func Open(dir string, opts Options) (*Store, error) {
	file := filepath.Join(dir, FileName)
	exists, err := hasData(file)
	if err != nil {
		return nil, explainOpenError(file, err)
	}
	if !exists && opts.MustExist {
		return nil, Errorf(NotFound, "there is no store in %s: check the folder's name, or import something into it first", dir)
	}

	var preloaded *contents
	if exists {
		preloaded, err = preload(file)
	} else {
		err = makePrivateFolder(dir)
	}
	if err != nil {
		return nil, explainOpenError(file, err)
	}

	db, err := openFile(file, readWrite)
	if err != nil {
		return nil, explainOpenError(file, err)
	}
	if !exists {
		syncFolder(dir)
		syncFolder(filepath.Join(dir, "..")) // The folder may be new too.
	}

	s := &Store{db: db, now: opts.Now, hasher: password.NewHasher(), writerLock: make(chan struct{}, 1)}
	s.Registrar = s.As(Operator, nil)
	if s.now == nil {
		s.now = time.Now
	}
	if err := s.start(preloaded, opts.Resolver...); err != nil {
		return nil, errors.Join(explainOpenError(file, err), db.Close())
	}
	return s, nil
}

// contents is the part of the file that is kept in memory.
type contents struct {
	txID      int // the file's last transaction when this was read
	revision  uint64
	tree      *resolver.Tree
	people    *People
	cookieKey []byte
}

// preload reads the file through a read-only handle of its own. That cannot
// harm a file which is then refused, and closing it gives back the mapped
// pages. It returns nil for a file that must be migrated first.
func preload(file string) (*contents, error) {
	db, err := openFile(file, readOnly)
	if err != nil {
		return nil, err
	}
	var loaded *contents
	err = transact(db.View, func(tx *bbolt.Tx) error {
		if err := checkLength(tx); err != nil {
			return err
		}
		version, err := readVersion(tx)
		if err != nil || version != formatVersion {
			return err
		}
		loaded, err = load(tx)
		return err
	})
	return loaded, errors.Join(err, db.Close())
}

// start migrates the file and publishes its contents. It reads them again if
// loaded is nil, or if another process has written the file since preload closed it.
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
	if err != nil {
		return nil, err
	}
	return &contents{txID: tx.ID(), revision: lastRevision(tx), tree: tree, people: people, cookieKey: cookieKey}, nil
}

// explainOpenError adds the file's name, and what to do, to an error of Open.
func explainOpenError(file string, err error) error {
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return Errorf(Conflict, "%s is in use by another process: stop that one or, if it is a server, use --server with its URL in place of --data", file)
	case errors.Is(err, errDamaged):
		return fmt.Errorf("cannot open %s: %w; the file is untouched, so move it aside and restore a backup", file, err)
	}
	return fmt.Errorf("cannot open %s: %w", file, err)
}
