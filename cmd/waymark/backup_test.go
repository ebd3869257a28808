package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBadDownloadIsNoBackup(t *testing.T) {
	t.Setenv("WAYMARK_TOKEN", "token")
	for words, header := range map[string][2]string{
		"broke off":                  {"Content-Length", "1000"},
		"altered on the way":         {"Content-Digest", "sha-256=:AAAA:"},
		"does not answer as Waymark": {"Content-Type", "text/html"},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set(header[0], header[1])
			_, _ = io.WriteString(w, "something")
		}))
		dir := t.TempDir()
		var said strings.Builder
		code := run(t.Context(), []string{"backup", "--server", server.URL, filepath.Join(dir, "backup.db")}, terminal{out: &said, err: &said})
		server.Close()
		if left, _ := os.ReadDir(dir); code != exitFailed || !strings.Contains(said.String(), words) || len(left) > 0 {
			t.Errorf("exit code %d with %q, leaving %v; want a failure with %q", code, &said, left, words)
		}
	}
}
