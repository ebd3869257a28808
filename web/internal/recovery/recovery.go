// Package recovery turns a panic into an error, so that it fails one piece of
// work and not the process.
package recovery

import (
	"fmt"
	"runtime/debug"
)

// Run returns work's error, or its panic as an error with the stack.
func Run(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}
