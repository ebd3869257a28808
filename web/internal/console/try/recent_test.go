package try

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestRecentTriesLeaveOutDrafts(t *testing.T) {
	var recent recentTries
	now := time.Now()
	for _, step := range []struct {
		text  string
		pause time.Duration
	}{{"a.tets", 0}, {"a.test", time.Second}, {"a.test/x", time.Minute}, {"b.test", time.Minute}} {
		now = now.Add(step.pause)
		recent.add("viewer", recentTry{step.text, true, now})
	}
	if got, want := recent.except("viewer", ""), []string{"b.test", "a.test/x"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for i := range 2 * maxRecent {
		recent.add("viewer", recentTry{strings.Repeat("x", i+1), false, now})
	}
	if got := len(recent.except("viewer", "")); got != maxRecent {
		t.Errorf("%d tries are kept, want %d", got, maxRecent)
	}
}
