// Package parallel runs jobs side by side. A panic in a goroutine ends the process,
// whatever its caller does, so here it becomes an error.
package parallel

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"sync"
)

// Run calls job for each number below n, all at once. It waits for them all, and
// returns the error or the panic of the first that has one.
func Run(n int, job func(i int) error) error {
	errs := make([]error, n)
	var jobs sync.WaitGroup
	for i := range n {
		jobs.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					errs[i] = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
				}
			}()
			errs[i] = job(i)
		})
	}
	jobs.Wait()
	return cmp.Or(errs...)
}
