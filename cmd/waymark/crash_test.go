//go:build unix

package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

var (
	kills    = flag.Int("kills", 3, "how often to kill the program")
	killSeed = flag.Uint64("seed", 1, "the seed of the moments at which it is killed")
)

// A changeStream makes numbered changes to a subtree of its own, one at a time.
type changeStream struct {
	root         string
	send         func(c child, n int) error
	after        func(n int) map[string]string // each child of root, and its text
	acknowledged int
}

// editStream adds a node with each change, and rewrites two that stand far apart.
func editStream() *changeStream {
	const root = "/content/edited"
	return &changeStream{
		root: root,
		send: func(c child, n int) error {
			text := strconv.Itoa(n)
			return c.call(http.MethodPost, "changes", changeOf(setOp(root+"/a", text), setOp(root+"/n"+text, text), setOp(root+"/z", text)))
		},
		after: func(n int) map[string]string {
			nodes := map[string]string{"a": strconv.Itoa(n), "z": strconv.Itoa(n)}
			for i := 1; i <= n; i++ {
				nodes["n"+strconv.Itoa(i)] = strconv.Itoa(i)
			}
			return nodes
		},
	}
}

// importStream adds, removes and rewrites hundreds of nodes with each import.
func importStream() *changeStream {
	const root = "/content/imported"
	after := func(n int) map[string]string {
		nodes := map[string]string{}
		for i := range 400 {
			nodes["page-"+strconv.Itoa(100*n+i)] = strconv.Itoa(n)
		}
		return nodes
	}
	return &changeStream{root: root, after: after, send: func(c child, n int) error {
		var pages []string
		for name, text := range after(n) {
			pages = append(pages, fmt.Sprintf(`%q: {"text": %q}`, name, text))
		}
		return c.call(http.MethodPost, "import?name=pages.json&replace=true&at="+root, "{"+strings.Join(pages, ",")+"}")
	}}
}

// work sends changes until one fails, and calls underWay once the first is saved.
func (w *changeStream) work(c child, underWay func()) error {
	underWay = sync.OnceFunc(underWay)
	defer underWay()
	for {
		if err := w.send(c, w.acknowledged+1); err != nil {
			return err
		}
		w.acknowledged++
		underWay()
	}
}

// verify accepts the last acknowledged change, or the whole of the next one.
func (w *changeStream) verify(tree *resolver.Tree) (savedUnanswered bool, err error) {
	found := map[string]string{}
	for path, node := range tree.Walk(w.root) {
		if name, below := strings.CutPrefix(path, w.root+"/"); below {
			found[name] = node.Props().Text("text")
		}
	}
	if savedUnanswered = maps.Equal(found, w.after(w.acknowledged+1)); savedUnanswered {
		w.acknowledged++
	} else if diff := cmp.Diff(w.after(w.acknowledged), found); diff != "" {
		err = fmt.Errorf("%s after change %d (-want +got):\n%s", w.root, w.acknowledged, diff)
	}
	return savedUnanswered, err
}

// killWhileWriting kills a server so long after every stream has got going.
func killWhileWriting(d dataFolder, streams []*changeStream, delay time.Duration) {
	c := d.serve()
	var underWay, working sync.WaitGroup
	underWay.Add(len(streams))
	for _, w := range streams {
		working.Go(func() {
			if err := w.work(c, underWay.Done); errors.Is(err, errRefused) {
				d.t.Error(err)
			}
		})
	}
	underWay.Wait()
	time.Sleep(delay)
	c.kill()
	working.Wait()
	if c.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGKILL {
		d.t.Fatalf("the server ended by itself: %v", c.ProcessState)
	}
}

func TestKillLosesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it kills the program again and again")
	}
	const killsPerStore = 10 // Verifying slows as the history grows.
	random := rand.New(rand.NewPCG(*killSeed, 0))
	var d dataFolder
	var streams []*changeStream
	var unanswered int
	for kill := range *kills {
		if kill%killsPerStore == 0 {
			d, streams = newDataFolder(t), []*changeStream{editStream(), importStream()}
		}
		killWhileWriting(d, streams, time.Duration(random.Int64N(int64(100*time.Millisecond))))
		d.inspect(func(s *store.Store) error {
			var changes uint64
			for _, w := range streams {
				saved, err := w.verify(s.State().Snapshot.Tree())
				if err != nil {
					return fmt.Errorf("kill %d: %w", kill+1, err)
				}
				if changes += uint64(w.acknowledged); saved {
					unanswered++
				}
			}
			if revision := s.State().Revision; revision != changes {
				return fmt.Errorf("kill %d: %d changes made %d revisions", kill+1, changes, revision)
			}
			return nil
		})
	}
	t.Logf("%d kills; %d changes were saved but not yet answered", *kills, unanswered)
}
