package fleet

import (
	"testing"

	"github.com/waymark/waymark/store"
)

func TestASaveWakesThePublisher(t *testing.T) {
	s, err := store.Open(t.TempDir(), store.Options{})
	check(t, err)
	defer s.Close()
	saved := newSignal()
	defer s.Subscribe(saveWatcher{saved})()
	// Nothing receives between the two, so the second would hang if notifying could block.
	for _, path := range []string{"/a", "/b"} {
		_, err := s.Commit(t.Context(), store.Change{Ops: []store.Op{store.Set{Path: path}}}, nil)
		check(t, err)
	}
	if len(saved) != 1 {
		t.Errorf("%d notifications wait, want one", len(saved))
	}
}
