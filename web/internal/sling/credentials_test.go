package sling

import (
	"log/slog"
	"strings"
	"testing"
)

// NewClient sends nothing, so none of these addresses is contacted.
func TestCredentialsInTheClearGetAWarning(t *testing.T) {
	for _, c := range []struct {
		url, token   string
		wantsWarning bool
	}{
		{"http://sling.invalid:4503", "secret-token", true},
		{"http://192.0.2.1", "secret-token", true},
		{"http://localhost.invalid", "secret-token", true},
		{"http://sling.invalid:4503", "", false},
		{"https://sling.invalid", "secret-token", false},
		{"http://127.0.0.1:4503", "secret-token", false},
		{"http://[::1]:4503", "secret-token", false},
		{"http://LOCALHOST:4503", "secret-token", false},
	} {
		var log strings.Builder
		variables := map[string]string{"WAYMARK_SLING_TOKEN": c.token}
		getenv := func(name string) string { return variables[name] }
		if _, err := NewClient(c.url, getenv, slog.New(slog.NewTextHandler(&log, nil))); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(log.String(), "use https") != c.wantsWarning || strings.Contains(log.String(), "secret-token") {
			t.Errorf("%s with the token %q: the log is %q", c.url, c.token, log.String())
		}
	}
}
