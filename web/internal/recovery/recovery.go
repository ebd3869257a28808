// Package recovery keeps one piece of work from ending the process.
package recovery

import (
	"fmt"
	"runtime/debug"
)

// Run returns work's error, or its panic as one.
func Run(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}
