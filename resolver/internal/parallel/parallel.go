// Package parallel runs jobs side by side. A panic in a goroutine would end the
// process, since no caller can recover from it, so here it becomes an error.
package parallel

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"sync"
)

// Run calls job(0) to job(n-1), each in a goroutine, and waits for them all. If
// any fail or panic, it returns the error of the one with the lowest number.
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
