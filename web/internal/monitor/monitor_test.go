package monitor

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

type saveCounter struct{ saves int }

func (c *saveCounter) Saved(uint64, store.Change) { c.saves++ }
func (*saveCounter) SaveFailed()                  {}
func (*saveCounter) Audited(store.AuditEntry)     {}

func TestAMonitorLeavesTheWatcherAloneAndStopsWhenClosed(t *testing.T) {
	st, err := store.Open(t.TempDir(), store.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer st.Close()
	add := func(path string) {
		t.Helper()
		if _, err := st.Commit(t.Context(), store.Change{Ops: []store.Op{store.Set{Path: path}}}, nil); err != nil {
			t.Fatal(err)
		}
	}
	var watcher saveCounter
	st.Watch(&watcher)

	var log strings.Builder
	m := New(st, slog.New(slog.NewTextHandler(&log, nil)))
	add("/a")
	m.Close()
	add("/b")

	if watcher.saves != 2 {
		t.Errorf("the embedder's watcher saw %d revisions, want 2", watcher.saves)
	}
	if strings.Count(log.String(), "revision saved") != 1 || !strings.Contains(log.String(), "revision=1") {
		t.Errorf("the log should have the first revision alone:\n%s", &log)
	}
}
