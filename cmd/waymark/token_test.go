package main

import (
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/store"
)

func TestOperatorRecoversAndRevokes(t *testing.T) {
	dir := t.TempDir()
	waymark := func(input string, args ...string) string {
		var out strings.Builder
		if code := run(t.Context(), append(args, "--data", dir), terminal{strings.NewReader(input), &out, t.Output()}); code != exitDone {
			t.Fatalf("%v exits %d", args, code)
		}
		return strings.TrimSpace(out.String())
	}
	inStore := func(use func(*store.Store) error) {
		if err := withStore(dir, store.Options{}, use); err != nil {
			t.Fatal(err)
		}
	}
	inStore(func(s *store.Store) error {
		return s.AddUser(store.User{Name: "deputy", Role: store.Admin, Disabled: true}, "forgotten")
	})
	waymark("remembered\r\n", "user", "reset", "deputy", "--password-stdin")
	waymark("", "token", "add", "deputy", "--expires", "2d")
	waymark("", "token", "revoke", "deputy", store.CredentialID(waymark("", "token", "add", "deputy")))
	inStore(func(s *store.Store) error {
		if _, err := s.Authenticate(t.Context(), "deputy", "remembered"); err != nil {
			return err
		}
		credentials, err := s.Credentials()
		if tokens := credentials["deputy"].Tokens; len(tokens) != 1 || tokens[0].Expires.Sub(tokens[0].Created) != 48*time.Hour {
			t.Errorf("tokens %v, want one that lasts two days", tokens)
		}
		return err
	})
}
