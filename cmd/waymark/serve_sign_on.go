package main

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"unicode"

	"github.com/waymark/waymark/web"
)

const (
	// The secret has no flag, since every user of a machine can read its command lines.
	clientSecretVariable = "WAYMARK_OIDC_CLIENT_SECRET"
	maxSecretBytes       = 4096
)

// signOnFlags are the --oidc flags of serve.
type signOnFlags struct {
	Issuer           string   `env:"ISSUER" placeholder:"URL" help:"The OpenID Connect provider's issuer. It turns single sign-on on."`
	ClientID         string   `env:"CLIENT_ID" placeholder:"ID" help:"The client that is registered for Waymark."`
	ClientSecretFile string   `env:"CLIENT_SECRET_FILE" placeholder:"FILE" help:"A file with the client's secret. Or set WAYMARK_OIDC_CLIENT_SECRET."`
	Scope            []string `env:"SCOPE" placeholder:"SCOPE" sep:" " help:"A scope to ask for besides openid, profile and email. Repeatable."`
	GroupsClaim      string   `env:"GROUPS_CLAIM" placeholder:"CLAIM" help:"The claim that lists groups. Default: groups."`
	AdminGroup       []string `env:"ADMIN_GROUP" placeholder:"GROUP" sep:";" help:"A group of the provider's whose members are admins. Repeatable."`
	AuthorGroup      []string `env:"AUTHOR_GROUP" placeholder:"GROUP" sep:";" help:"A group whose members are authors. Repeatable. Everyone else is a viewer."`
}

func (f signOnFlags) check() error {
	namesClient := f.Issuer != "" || f.ClientID != "" || f.ClientSecretFile != ""
	namesGroups := len(f.AdminGroup) > 0 || len(f.AuthorGroup) > 0
	switch {
	case !namesClient && !namesGroups:
		return nil
	case f.Issuer == "" || f.ClientID == "":
		return errors.New("single sign-on needs both --oidc-issuer and --oidc-client-id")
	case !isIssuer(f.Issuer):
		return errors.New("--oidc-issuer takes an https URL with no password or query, such as https://id.example.com; http will do only on loopback")
	case f.ClientSecretFile != "" && os.Getenv(clientSecretVariable) != "":
		return fmt.Errorf("give the client's secret by --oidc-client-secret-file or by %s, not both", clientSecretVariable)
	}
	return nil
}

func isIssuer(text string) bool {
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || u.User != nil || strings.ContainsAny(text, "?#") {
		return false
	}
	address, _ := netip.ParseAddr(u.Hostname())
	onLoopback := address.IsLoopback() || u.Hostname() == "localhost"
	return u.Scheme == "https" || (u.Scheme == "http" && onLoopback)
}

func (f signOnFlags) config() (_ web.SignOn, err error) {
	secret := strings.TrimSpace(os.Getenv(clientSecretVariable))
	if f.ClientSecretFile != "" {
		if secret, err = readSecret(f.ClientSecretFile); err != nil {
			return web.SignOn{}, fmt.Errorf("--oidc-client-secret-file: %w", err)
		}
	}
	return web.SignOn{
		Issuer: f.Issuer, ClientID: f.ClientID, ClientSecret: secret, Scopes: f.Scope,
		GroupsClaim: f.GroupsClaim, AdminGroups: f.AdminGroup, AuthorGroups: f.AuthorGroup,
	}, nil
}

// readSecret returns a file's one line. Its errors leave the path out, in case
// the secret itself was given for it.
func readSecret(path string) (string, error) {
	data, err := readStart(path, maxSecretBytes+1)
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return "", fmt.Errorf("cannot read the file: %w", err)
	}
	secret := strings.TrimSpace(string(data))
	if secret == "" || len(data) > maxSecretBytes || strings.ContainsFunc(secret, unicode.IsControl) {
		return "", fmt.Errorf("the file has to hold the secret alone, on one line of at most %d bytes", maxSecretBytes)
	}
	return secret, nil
}

// readStart returns up to limit bytes of a text file, as UTF-8.
func readStart(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(asUTF8(file), limit))
}
