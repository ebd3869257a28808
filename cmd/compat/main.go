// Compat fails if the working tree breaks a promise of a release.
//
// Usage, from the root of a clone:
//
//	compat COMMIT...
//
// It builds the release and the working tree, and has each describe itself as a
// list of promises: short lines such as "flag waymark serve --data takes a value".
// Every line of the release has to be in the working tree's list too. Exported Go
// names are compared by apidiff. Nothing is recorded, so there is no file that a
// breaking change could update along with the code.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("compat: ")
	if len(os.Args) < 2 {
		log.Fatal("name the commit of each release")
	}
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(commits []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	scratch, err := os.MkdirTemp("", "waymark-compat")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	current, err := build(ctx, ".", filepath.Join(scratch, "current"))
	if err != nil {
		return err
	}
	for _, commit := range commits {
		release, err := buildCommit(ctx, commit, filepath.Join(scratch, commit))
		if err != nil {
			return err
		}
		if err := compare(ctx, release, current); err != nil {
			return fmt.Errorf("release %s: %w", commit, err)
		}
	}
	return nil
}

// A promise is one fact about a version that others may rely on.
type promise string

// A kind is one sort of promise, and the way to list those that a version makes.
type kind struct {
	name string
	list func(context.Context, *version, *sample) ([]promise, error)
}

func kinds() []kind {
	return []kind{
		{"commands and flags", commandPromises},
		{"JSON fields of Go types", jsonTagPromises},
		{"JSON fields of commands", outputPromises},
		{"API routes, fields and schemas", openAPIPromises},
		{"console routes", consolePromises},
		{"stored values", storePromises},
	}
}

// compare prints each promise of the release that the current version breaks.
func compare(ctx context.Context, release, current *version) error {
	broken := incompatibleGoNames(release, current)
	fmt.Printf("exported Go names: %d packages, %d broken\n", len(release.publicPackages()), len(broken))
	printAll(broken)
	failed := len(broken) > 0

	sample, err := newSample(ctx, release)
	if err != nil {
		return fmt.Errorf("write a store: %w", err)
	}
	for _, kind := range kinds() {
		made, err := kind.list(ctx, release, sample)
		if err != nil {
			return fmt.Errorf("its %s: %w", kind.name, err)
		}
		if len(made) == 0 {
			return fmt.Errorf("found none of its %s", kind.name)
		}
		kept, err := kind.list(ctx, current, sample)
		if err != nil {
			return fmt.Errorf("the working tree's %s: %w", kind.name, err)
		}
		broken := missing(made, kept)
		fmt.Printf("%s: %d promises, %d broken\n", kind.name, len(made), len(broken))
		printAll(broken)
		failed = failed || len(broken) > 0
	}
	if failed {
		return errors.New("the working tree breaks its promises")
	}
	return nil
}

// missing returns the promises that were made and not kept, sorted.
func missing(made, kept []promise) []promise {
	kept = slices.Sorted(slices.Values(kept))
	var broken []promise
	for _, p := range made {
		if _, found := slices.BinarySearch(kept, p); !found {
			broken = append(broken, p)
		}
	}
	slices.Sort(broken)
	return slices.Compact(broken)
}

func printAll(broken []promise) {
	for _, p := range broken {
		fmt.Println("  BROKEN:", p)
	}
}

func promisef(format string, args ...any) promise {
	return promise(fmt.Sprintf(format, args...))
}
