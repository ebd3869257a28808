package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A version is a release or the working tree, built.
type version struct {
	source   string // the module's folder
	scratch  string // a folder for its data
	program  string
	packages []*packages.Package // with types, and without syntax
}

func buildCommit(ctx context.Context, commit, scratch string) (*version, error) {
	source := filepath.Join(scratch, "source")
	if err := os.MkdirAll(source, 0o700); err != nil {
		return nil, err
	}
	archive := filepath.Join(scratch, "source.tar")
	if _, err := output(exec.CommandContext(ctx, "git", "archive", "--output", archive, commit)); err != nil {
		return nil, fmt.Errorf("%w; a shallow clone needs git fetch --unshallow", err)
	}
	if _, err := output(exec.CommandContext(ctx, "tar", "-xf", archive, "-C", source)); err != nil {
		return nil, err
	}
	return build(ctx, source, scratch)
}

func build(ctx context.Context, source, scratch string) (*version, error) {
	v := &version{source: source, scratch: scratch, program: filepath.Join(scratch, "waymark")}
	// With -trimpath, the build cache serves a release wherever it is unpacked.
	compile := exec.CommandContext(ctx, "go", "build", "-trimpath", "-o", v.program, "./cmd/waymark")
	compile.Dir = source
	if _, err := output(compile); err != nil {
		return nil, err
	}
	var err error
	v.packages, err = v.load(ctx, packages.NeedName|packages.NeedTypes, "./...")
	return v, err
}

func (v *version) load(ctx context.Context, mode packages.LoadMode, pattern string) ([]*packages.Package, error) {
	config := &packages.Config{Context: ctx, Dir: v.source, Mode: mode, BuildFlags: []string{"-trimpath"}}
	loaded, err := packages.Load(config, pattern)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the packages do not compile")
	}
	return loaded, nil
}

func (v *version) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, v.program, args...)
	cmd.Env = []string{"COLUMNS=1000"} // No WAYMARK_ variable applies, and help is not wrapped.
	return cmd
}

// run returns what the program prints for a command line.
func (v *version) run(ctx context.Context, args ...string) (string, error) {
	return output(v.command(ctx, args...))
}

// output returns a command's standard output, even if it fails.
func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w: %s", cmd, err, strings.TrimSpace(stderr.String()))
	}
	return string(stdout), err
}
