// Package needs ends the tests that lack a tool, such as Chromium or Java.
package needs

import (
	"fmt"
	"os"
	"testing"
)

// Unavailable skips a test that lacks a tool or, if CI is set, fails it.
func Unavailable(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal("with CI set this test has to run, but " + reason)
	}
	message := "SKIPPED " + t.Name() + ": " + reason
	// "go test ./..." hides all that a passing package prints, but not what reaches the terminal directly.
	if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
		_, _ = fmt.Fprintln(terminal, message)
		_ = terminal.Close()
	}
	t.Skip(message)
}
