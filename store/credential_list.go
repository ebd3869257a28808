package store

import (
	"cmp"
	"encoding/hex"
	"slices"
	"time"

	"go.etcd.io/bbolt"
)

// A Credential describes a session, a token or a link, without its secret.
type Credential struct {
	ID      string // names it to its user and to admins; nobody can sign in with it
	Label   string
	Created time.Time
	Expires time.Time // zero for never
}

// Credentials are the ways in which one user can sign in. Each list has the newest first.
type Credentials struct {
	Password, SignOn bool
	Sessions, Tokens []Credential
	Links            []Credential // at most one
}

// credentialIDBytes is how much of a credential's digest makes its ID.
const credentialIDBytes = 6

// CredentialID returns the ID of the credential that has this secret.
func CredentialID(secret string) string { return credentialIDOf(digest(secret)) }

// credentialIDOf returns the ID of the credential that is stored under this key.
func credentialIDOf(key []byte) string {
	return hex.EncodeToString(key[:min(len(key), credentialIDBytes)])
}

// Credentials returns the credentials of every user, by the user's name.
func (s *Store) Credentials() (map[string]Credentials, error) {
	var sessions, tokens, links map[string][]Credential
	now := s.now()
	err := s.view(func(tx *bbolt.Tx) error {
		var sessionsErr, tokensErr, linksErr error
		sessions, sessionsErr = liveCredentials(tx, sessionsBucket, now)
		tokens, tokensErr = liveCredentials(tx, tokensBucket, now)
		links, linksErr = liveCredentials(tx, linksBucket, now)
		return cmp.Or(sessionsErr, tokensErr, linksErr)
	})
	people := s.People()
	byUser := map[string]Credentials{}
	for name, user := range people.users {
		byUser[name] = Credentials{
			Password: user.hasPassword(),
			SignOn:   people.usesSignOn(name),
			Sessions: sessions[name],
			Tokens:   tokens[name],
			Links:    links[name],
		}
	}
	return byUser, err
}

// liveCredentials returns a bucket's credentials that have not expired, by user, newest first.
func liveCredentials(tx *bbolt.Tx, b bucket, now time.Time) (map[string][]Credential, error) {
	byUser := map[string][]Credential{}
	err := eachRecord(tx, b, func(key []byte, c credentialRecord) error {
		if !c.expired(now) {
			live := Credential{ID: credentialIDOf(key), Label: c.Label, Created: c.Created, Expires: c.Expires}
			byUser[c.User] = append(byUser[c.User], live)
		}
		return nil
	})
	for _, list := range byUser {
		slices.SortStableFunc(list, func(a, b Credential) int { return b.Created.Compare(a.Created) })
	}
	return byUser, err
}
