package findings

import (
	"context"
	"errors"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newCache(t *testing.T) *Cache {
	s, err := store.Open(t.TempDir(), store.Options{})
	must(t, err)
	c := NewCache(s)
	t.Cleanup(func() {
		c.Close()
		must(t, s.Close())
	})
	return c
}

// addFault commits a revision with one more finding.
func addFault(t *testing.T, c *Cache, page string) {
	op := store.Set{Path: page, Props: resolver.Props{}.With(resolver.PropAlias, resolver.Text("a/b"))}
	_, err := c.store.Commit(t.Context(), store.Change{Author: "admin", Ops: []store.Op{op}}, nil)
	must(t, err)
}

func TestARevisionIsLintedOnce(t *testing.T) {
	c := newCache(t)
	addFault(t, c, "/a")
	first, err := c.Await(t.Context(), "")
	must(t, err)
	second, err := c.Await(t.Context(), "default")
	must(t, err)
	if first != second || c.Latest("") != first || len(first.Findings) != 1 {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestANewRevisionCancelsTheRunAndKeepsTheLastReport(t *testing.T) {
	c := newCache(t)
	old, err := c.Await(t.Context(), "")
	must(t, err)
	c.turn <- struct{}{} // as during a long run
	addFault(t, c, "/a")
	superseded, _, err := c.start("")
	must(t, err)
	addFault(t, c, "/b")
	if got := c.Latest(""); got != old {
		t.Errorf("while at work, the latest is %+v", got)
	}
	if <-superseded.done; superseded.report != nil {
		t.Error("the superseded run was finished")
	}
	<-c.turn
	report, err := c.Await(t.Context(), "")
	must(t, err)
	if report.Revision != 2 || len(report.Findings) != 2 {
		t.Errorf("got %+v", report)
	}
}

func TestWaitingEndsWithTheRequestOrTheCache(t *testing.T) {
	c := newCache(t)
	c.turn <- struct{}{}
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if _, err := c.Await(ctx, ""); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("an abandoned wait gives %v", err)
	}
	go c.Close()
	if _, err := c.Await(t.Context(), ""); !errors.Is(err, context.Canceled) {
		t.Errorf("a wait at shutdown gives %v", err)
	}
}
