package vault

import (
	"errors"
	"fmt"
)

// The limits, for all the files of a [Budget] together.
const (
	maxNodes     = 2_000_000
	maxPathBytes = 400 << 20 // A short element can stand for a long path.
	maxPatterns  = 10_000
)

// ErrTooLarge is wrapped by the error for a file that is past a limit.
var ErrTooLarge = errors.New("it is past a limit")

// A Budget counts what the XML files of one import hold.
type Budget struct{ nodes, pathBytes, patterns int }

func (b *Budget) check() error {
	switch {
	case b.nodes > maxNodes:
		return fmt.Errorf("%w: the XML of one import holds at most %d nodes, so import it in parts", ErrTooLarge, maxNodes)
	case b.pathBytes > maxPathBytes:
		return fmt.Errorf("%w: the paths of one import's nodes add up to at most %d MB, so import it in parts", ErrTooLarge, maxPathBytes>>20)
	case b.patterns > maxPatterns:
		return fmt.Errorf("%w: the filters of one import hold at most %d patterns, so import it in parts", ErrTooLarge, maxPatterns)
	}
	return nil
}
