package browsertest

import (
	"archive/tar"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/waymark/waymark/web/internal/needs"
)

const (
	axeVersion = "4.10.3"
	axeArchive = "axe-core-" + axeVersion + ".tgz"
)

// An Auditor is the source of axe-core, which checks pages for accessibility.
type Auditor struct{ source string }

// NewAuditor reads axe-core from the user's cache, where npm puts it the first
// time. If it cannot be had, it skips the test or, if CI is set, fails it.
func NewAuditor(t *testing.T) Auditor {
	t.Helper()
	skipIfShort(t)
	archive, err := cachedAxe(t)
	if err != nil {
		needs.Unavailable(t, fmt.Sprintf("it needs npm to fetch axe-core: %v", err))
	}
	source, err := unpack(archive, "package/axe.min.js")
	if err != nil {
		t.Fatalf("delete %s, which cannot be read: %v", archive, err)
	}
	return Auditor{source}
}

func cachedAxe(t *testing.T) (string, error) {
	t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	archive := filepath.Join(cache, "waymark", axeArchive)
	if _, err := os.Stat(archive); err == nil {
		return archive, nil
	}
	if err := os.MkdirAll(filepath.Dir(archive), 0o700); err != nil {
		return "", err
	}
	// The archive is moved into place whole, so that a broken download is not kept.
	staging, err := os.MkdirTemp(filepath.Dir(archive), "fetch")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(staging) }()
	npm := exec.CommandContext(t.Context(), "npm", "pack", "axe-core@"+axeVersion)
	npm.Dir = staging
	if output, err := npm.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return archive, os.Rename(filepath.Join(staging, axeArchive), archive)
}

// unpack returns one file of a gzipped tar archive.
func unpack(archive, name string) (string, error) {
	file, err := os.Open(filepath.Clean(archive))
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	plain, err := gzip.NewReader(file)
	if err != nil {
		return "", err
	}
	for entries := tar.NewReader(plain); ; {
		header, err := entries.Next()
		if err != nil {
			return "", err
		}
		if header.Name == name {
			content, err := io.ReadAll(entries)
			return string(content), err
		}
	}
}

// Violations returns a line for each element of the browser's page that breaks
// a rule. The auditor comes in through the DevTools protocol, so the page's
// Content-Security-Policy stays as strict as ever.
func (a Auditor) Violations(b *Browser) []string {
	b.t.Helper()
	if !run(b, "look for axe-core", chromedp.Evaluate[bool](`"axe" in window`)) {
		run(b, "load axe-core", chromedp.Evaluate[chromedp.Void](a.source+";undefined"))
	}
	// Preloading would fetch the stylesheet, which the page has already.
	const audit = `axe.run({ resultTypes: ["violations"], preload: false }).then(({ violations }) =>
		violations.flatMap((rule) => rule.nodes.map((node) => rule.id + " at " + node.target + ": " + node.failureSummary)))`
	return run(b, "run axe-core", chromedp.Evaluate[[]string](audit, chromedp.EvalAwaitPromise))
}

// Overflow returns how many pixels the page is wider than its window.
func (b *Browser) Overflow() int {
	b.t.Helper()
	return run(b, "measure the page", chromedp.Evaluate[int](`document.documentElement.scrollWidth - document.documentElement.clientWidth`))
}
