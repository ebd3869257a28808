package store

// A Watcher is told of writes once they have ended. It is called while other
// writers wait, so it must be quick, and must not write to the store.
type Watcher interface {
	Saved(revision uint64, change Change)
	SaveFailed() // an accepted change did not reach the disk
	Audited(AuditEntry)
}

// Watch tells w of every later write, in place of any earlier Watcher.
func (s *Store) Watch(w Watcher) { s.watcher.Store(&w) }

func (s *Store) tell(news func(Watcher)) {
	if w := s.watcher.Load(); w != nil {
		news(*w)
	}
}
