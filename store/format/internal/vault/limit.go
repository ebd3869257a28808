package vault

import (
	"errors"
	"fmt"
)

// The limits, for all the files of a [Counter] together.
const (
	maxNodes     = 2_000_000
	maxPathBytes = 400 << 20 // A short element can stand for a long path.
	maxPatterns  = 10_000
)

// ErrTooLarge is wrapped by the error for a file that is past a limit.
var ErrTooLarge = errors.New("it is past a limit")

// A Counter reads the XML files of one import, and counts what they hold together
// to enforce the limits. The zero value is ready to use.
type Counter struct{ nodes, pathBytes, patterns int }

func (c *Counter) check() error {
	switch {
	case c.nodes > maxNodes:
		return fmt.Errorf("%w: the XML of one import holds at most %d nodes, so import it in parts",
			ErrTooLarge, maxNodes)
	case c.pathBytes > maxPathBytes:
		return fmt.Errorf("%w: the paths of one import's nodes add up to at most %d MB, so import it in parts",
			ErrTooLarge, maxPathBytes>>20)
	case c.patterns > maxPatterns:
		return fmt.Errorf("%w: the filters of one import hold at most %d patterns, so import it in parts",
			ErrTooLarge, maxPatterns)
	}
	return nil
}
