package reportcache

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// buildTime is how long each build takes, on the fake clock of package synctest.
const buildTime = 10 * time.Second

type report struct {
	revision uint64
	previous *report
}

// A fixture is a cache over a real store with the environments default and dev.
// A build panics while the environment dev is built and the node /broken exists.
type fixture struct {
	t      *testing.T
	store  *store.Store
	cache  *Cache[report]
	builds []string // such as "default@1", in the order in which they began
}

// inBubble fails the test if a goroutine is still blocked when it ends.
func inBubble(t *testing.T, test func(*testing.T, *fixture)) {
	synctest.Test(t, func(t *testing.T) {
		st, err := store.Open(t.TempDir(), store.Options{})
		must(t, err)
		defer func() { must(t, st.Close()) }()
		f := &fixture{t: t, store: st}
		f.cache = New(st, f.build)
		defer f.cache.Close()
		f.commit(store.Set{Path: resolver.EnvironmentsPath + "/dev"})
		test(t, f)
	})
}

func (f *fixture) build(ctx context.Context, revision uint64, env *resolver.Resolver, previous *report) (*report, error) {
	f.builds = append(f.builds, fmt.Sprint(env.Name(), "@", revision))
	select {
	case <-time.After(buildTime):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if env.Name() == "dev" && env.Tree().Node("/broken") != nil {
		panic("a provider's bug")
	}
	return &report{revision, previous}, nil
}

func (f *fixture) commit(op store.Op) {
	if _, err := f.store.Commit(f.t.Context(), store.Change{Ops: []store.Op{op}}, nil); err != nil {
		f.t.Error(err)
	}
}

func (f *fixture) edit() { f.commit(store.Set{Path: fmt.Sprint("/page-", f.store.State().Revision)}) }

func (f *fixture) await(env string) *report {
	f.t.Helper()
	r, err := f.cache.Await(f.t.Context(), env)
	must(f.t, err)
	return r
}

func (f *fixture) wantBuilds(want ...string) {
	f.t.Helper()
	synctest.Wait()
	if !slices.Equal(f.builds, want) {
		f.t.Errorf("the builds are %q, want %q", f.builds, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestARevisionIsBuiltOnce(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		first := f.await("")
		if f.await("default") != first || f.cache.Latest("") != first {
			t.Error("one revision has two reports")
		}
		f.edit()
		if second := f.await(""); second.revision != 2 || second.previous != first {
			t.Errorf("after an edit, the report is %+v", second)
		}
		f.wantBuilds("default@1", "default@2")
	})
}

func TestSteadyEditsStarveNoEnvironment(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		edited := make(chan struct{})
		go func() {
			defer close(edited)
			for range 20 {
				f.edit()
				f.cache.Latest("") // as every page of the console does
				time.Sleep(buildTime * 3 / 10)
			}
		}()
		time.Sleep(buildTime / 2)
		for _, env := range []string{"", "dev"} {
			revision := f.store.State().Revision
			start := time.Now()
			if got := f.await(env); got.revision < revision || time.Since(start) > 2*buildTime {
				t.Errorf("%q at revision %d got revision %d after %v", env, revision, got.revision, time.Since(start))
			}
		}
		<-edited
	})
}

func TestLatestGivesTheLastReportAndACurrentOneFollows(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		old := f.await("")
		for range 3 {
			f.edit()
			if got := f.cache.Latest(""); got != old {
				t.Errorf("during a build, the latest is %+v", got)
			}
			synctest.Wait()
		}
		time.Sleep(3 * buildTime)
		f.wantBuilds("default@1", "default@2", "default@4")
	})
}

func TestWaitingEndsWithTheRequestOrTheCache(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		old := f.await("")
		f.edit()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if got, err := f.cache.Await(ctx, ""); got != old || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("an abandoned wait gives %+v, %v", got, err)
		}
		f.await("")
		f.wantBuilds("default@1", "default@2")

		f.edit()
		time.AfterFunc(time.Second, f.cache.Close)
		if _, err := f.cache.Await(t.Context(), ""); !errors.Is(err, context.Canceled) {
			t.Errorf("a wait at shutdown gives %v", err)
		}
		f.cache.Latest("dev")
		f.wantBuilds("default@1", "default@2", "default@3")
	})
}

func TestAFailureStaysWithItsEnvironmentAndRevision(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		f.commit(store.Set{Path: "/broken"})
		f.cache.Latest("dev")
		synctest.Wait()
		f.await("")
		f.cache.Latest("dev") // It does not try again.
		f.wantBuilds("dev@2", "default@2")

		if _, err := f.cache.Await(t.Context(), "dev"); !strings.Contains(fmt.Sprint(err), "a provider's bug") {
			t.Errorf("the error is %v", err)
		}
		f.edit()
		f.cache.Latest("dev")
		synctest.Wait()
		f.commit(store.Delete{Path: "/broken"})
		f.await("dev")
		f.wantBuilds("dev@2", "default@2", "dev@2", "dev@3", "dev@4")
	})
}

func TestARemovedEnvironmentIsForgotten(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		removed := weak.Make(f.await("dev"))
		f.commit(store.Delete{Path: resolver.EnvironmentsPath + "/dev"})
		if _, err := f.cache.Await(t.Context(), "dev"); store.KindOf(err) != store.NotFound {
			t.Errorf("the error is %v", err)
		}
		f.await("")
		runtime.GC()
		if removed.Value() != nil {
			t.Error("its report is still held")
		}
	})
}

func TestACacheThatIsNeverClosedLeaksNothing(t *testing.T) {
	inBubble(t, func(t *testing.T, f *fixture) {
		cache := New(f.store, f.build)
		_, err := cache.Await(t.Context(), "")
		must(t, err)
		dropped := weak.Make(cache)
		synctest.Wait()
		runtime.GC()
		if dropped.Value() != nil {
			t.Error("the store or a goroutine still holds the cache")
		}
	})
}
