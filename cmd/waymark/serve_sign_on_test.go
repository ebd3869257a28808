package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/web"
)

func TestSignOnFromFlagsAndVariables(t *testing.T) {
	t.Setenv("WAYMARK_OIDC_ISSUER", "https://id.example.com")
	t.Setenv("WAYMARK_OIDC_CLIENT_SECRET", "s3cret\n")
	t.Setenv("WAYMARK_OIDC_AUTHOR_GROUP", "cn=de,ou=editors;Web Team;CORP\\editors;/editors-de")
	var c serveCommand
	_, err := kong.Must(&c).Parse(strings.Fields(
		"--oidc-client-id waymark --oidc-scope roles --oidc-groups-claim roles --oidc-admin-group a --oidc-admin-group CORP\\ops"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := c.SignOn.config()
	want := web.SignOn{
		Issuer: "https://id.example.com", ClientID: "waymark", ClientSecret: "s3cret", Scopes: []string{"roles"},
		GroupsClaim: "roles", AdminGroups: []string{"a", `CORP\ops`},
		AuthorGroups: []string{"cn=de,ou=editors", "Web Team", `CORP\editors`, "/editors-de"},
	}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}

func TestSecretFileHoweverItWasSaved(t *testing.T) {
	for content, want := range map[string]string{
		"abc": "abc", "abc\r\n": "abc", "\xEF\xBB\xBFabc\n": "abc", "\xFF\xFEa\x00b\x00c\x00\r\x00\n\x00": "abc",
		"": "", "abc\ndef": "", "a\x00b\x00c\x00": "", strings.Repeat("a", maxSecretBytes+1): "",
	} {
		path := filepath.Join(t.TempDir(), "secret")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := signOnFlags{ClientSecretFile: path}.config()
		if got.ClientSecret != want || (err != nil) != (want == "") {
			t.Errorf("%.40q gives %.40q, %v; want %q", content, got.ClientSecret, err, want)
		}
	}
}
