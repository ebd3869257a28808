package pmap

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func TestVersionsBehaveLikeCopiedMaps(t *testing.T) {
	const keys = 2000
	random := rand.New(rand.NewPCG(1, 1))
	var current Map[int]
	model := map[string]int{}
	for round := range 60 {
		old, oldModel, owner := current, maps.Clone(model), new(Owner)
		for range random.IntN(200) {
			// A value names its key, so that Diff's reports can be checked.
			n := random.IntN(keys)
			key, value := strconv.Itoa(n), random.IntN(2)*(n+keys*(round+1))
			current.Set(owner, key, value)
			model[key] = value
		}
		var want, got []int
		for n := range keys {
			key := strconv.Itoa(n)
			if old.Get(key) != oldModel[key] || current.Get(key) != model[key] {
				t.Fatalf("round %d: %s has the wrong value", round, key)
			}
			if oldModel[key] != model[key] {
				want = append(want, n)
			}
		}
		Diff(&old, &current, func(before, after int) { got = append(got, max(before, after)%keys) })
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Fatalf("round %d: Diff reports %v, want %v", round, got, want)
		}
	}
	maps.DeleteFunc(model, func(_ string, value int) bool { return value == 0 })
	if !slices.Equal(slices.Sorted(current.Values()), slices.Sorted(maps.Values(model))) {
		t.Error("Values differs from the model")
	}
}
