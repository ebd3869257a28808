// Stylecheck reports code that is hard to read at first sight, by the rules that
// golangci-lint cannot express. docs/development/changes.md gives the rules.
//
// Usage:
//
//	stylecheck PATH...
//
// It reads the Go files in and below each path, except tests, and exits with 1
// if it reports anything.
package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	failed := false
	for _, root := range os.Args[1:] {
		reports, err := checkTree(root)
		if err != nil {
			fmt.Fprintln(os.Stderr, "stylecheck:", err)
			os.Exit(2)
		}
		for _, report := range reports {
			fmt.Println(report)
			failed = true
		}
	}
	if failed {
		os.Exit(1)
	}
}

func checkTree(root string) ([]report, error) {
	var reports []report
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return nil
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		found, err := checkFile(path, source)
		reports = append(reports, found...)
		return err
	})
	return reports, err
}
