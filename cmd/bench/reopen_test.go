package bench

import (
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func TestReopenedStoreAnswersLikeTheEditedOne(t *testing.T) {
	s, dir := newSite(t, workload.Small), t.TempDir()
	db, err := store.Open(dir, store.Options{})
	must(t, err)
	random := rand.New(rand.NewPCG(1, 1))
	op := store.Op(store.Graft{Path: "/", Node: s.snapshot.Tree().Root()})
	for range 100 {
		if _, err := db.Commit(t.Context(), store.Change{Ops: []store.Op{op}}, nil); store.KindOf(err) == store.Internal {
			t.Fatal(err)
		}
		op = s.randomOp(random)
	}
	edited := defaultResolver(t, db.State().Snapshot)
	must(t, db.Close())
	db, err = store.Open(dir, store.Options{})
	must(t, err)
	defer db.Close()
	reopened := defaultResolver(t, db.State().Snapshot)

	type answers struct {
		Tables  [2][]resolver.Entry
		Results []resolver.Result
		Links   []resolver.Links
	}
	ask := func(r *resolver.Resolver) answers {
		a := answers{Tables: [2][]resolver.Entry{r.Incoming(), r.Outgoing()}}
		for i := range 1000 {
			result, err := r.Resolve(parse(t, s.urls[i]))
			must(t, err)
			links, err := r.Map(s.paths[i], resolver.Request{})
			must(t, err)
			a.Results, a.Links = append(a.Results, result), append(a.Links, links)
		}
		return a
	}
	if diff := cmp.Diff(ask(edited), ask(reopened)); diff != "" {
		t.Errorf("(-edited +reopened)\n%s", diff)
	}
}

// randomOp returns an edit that is likely to collide with earlier ones. It may
// name a node that has gone.
func (s site) randomOp(random *rand.Rand) store.Op {
	page := workload.Page(0, random.IntN(40))
	folder, name := resolver.Split(page)
	_, values := []func(int) (string, workload.Values){s.aliasEdit, s.vanityEdit}[random.IntN(2)](random.IntN(3))
	switch random.IntN(8) {
	case 0:
		return store.Delete{Path: page}
	case 1:
		return store.Move{Path: page, To: resolver.Join(workload.Root(0), name)}
	case 2:
		_, other := resolver.Split(workload.Page(0, random.IntN(40)))
		return store.Order{Path: folder, Names: []string{name, other}}
	case 3:
		return store.Set{Path: resolver.Join(workload.HostRule(0), name), Props: resolver.NewProps(workload.Serve(folder))}
	}
	return store.Set{Path: page, Props: resolver.NewProps(values)}
}
