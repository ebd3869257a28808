// The race detector empties pools at random, and so adds allocations of its own.

//go:build !race

package bench

import (
	"testing"

	"github.com/waymark/waymark/cmd/internal/workload"
)

func TestAllocationBudgets(t *testing.T) {
	s := newSite(t, workload.Small)
	within := func(budget float64, questions []string, answer func(string) error) {
		for _, question := range questions {
			if got := testing.AllocsPerRun(20, func() { must(t, answer(question)) }); got > budget {
				t.Errorf("%s takes %.0f allocations, over the budget of %.0f", question, got, budget)
			}
		}
	}
	within(3, s.urls[:100], resolving(s.resolver))
	within(6, s.paths[:100], linking(s.resolver))
}
