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

// Credentials are one user's live ways in, each list newest first.
type Credentials struct {
	Password, SignOn bool
	Sessions, Tokens []Credential
	Links            []Credential // at most one
}

const credentialIDBytes = 6

// CredentialID returns the ID of the credential that has this secret.
func CredentialID(secret string) string { return idOf(digest(secret)) }

func idOf(key []byte) string { return hex.EncodeToString(key[:min(len(key), credentialIDBytes)]) }

// Credentials returns every user's, by name.
func (s *Store) Credentials() (map[string]Credentials, error) {
	var sessions, tokens, links map[string][]Credential
	err := s.view(func(tx *bbolt.Tx) error {
		var errs [3]error
		sessions, errs[0] = liveCredentials(tx, sessionsBucket, s.now())
		tokens, errs[1] = liveCredentials(tx, tokensBucket, s.now())
		links, errs[2] = liveCredentials(tx, linksBucket, s.now())
		return cmp.Or(errs[:]...)
	})
	people, all := s.People(), map[string]Credentials{}
	for name, user := range people.users {
		all[name] = Credentials{
			Password: user.hasPassword(), SignOn: people.signsOn(name), Sessions: sessions[name], Tokens: tokens[name], Links: links[name],
		}
	}
	return all, err
}

func liveCredentials(tx *bbolt.Tx, b bucket, now time.Time) (map[string][]Credential, error) {
	byUser := map[string][]Credential{}
	err := eachRecord(tx, b, func(key []byte, c credential) error {
		if !c.expired(now) {
			byUser[c.User] = append(byUser[c.User], Credential{ID: idOf(key), Label: c.Label, Created: c.Created, Expires: c.Expires})
		}
		return nil
	})
	for _, list := range byUser {
		slices.SortStableFunc(list, func(a, b Credential) int { return b.Created.Compare(a.Created) })
	}
	return byUser, err
}

// RevokeToken ends the token of a user's that has this ID.
func (r Registrar) RevokeToken(user, id string) error {
	return r.changeCredentials(func(tx *bbolt.Tx) error {
		ended, err := revoke(tx, tokensBucket, func(key []byte, c credential) bool { return c.User == user && idOf(key) == id })
		if err != nil {
			return err
		}
		if len(ended) == 0 {
			return Errorf(NotFound, "the user %.128q has no token with the id %.40q: it may be revoked already", user, id)
		}
		return r.audit(tx, AuditEntry{Action: TokenRevoked, User: user, Changes: []AuditField{{Field: "token", Before: ended[0].describe(id)}}})
	})
}

// EndSessions ends the sessions of a user's that have these IDs. It is a
// NotFound error if there is none.
func (r Registrar) EndSessions(user string, ids ...string) error {
	return r.changeCredentials(func(tx *bbolt.Tx) error {
		ended, err := revoke(tx, sessionsBucket, func(key []byte, c credential) bool { return c.User == user && slices.Contains(ids, idOf(key)) })
		if err != nil {
			return err
		}
		if len(ended) == 0 {
			return Errorf(NotFound, "the user %.128q has no such session: it may have ended already", user)
		}
		return r.audit(tx, AuditEntry{Action: SessionsEnded, User: user})
	})
}

// describe tells a token from others in the audit trail.
func (c credential) describe(id string) []string {
	expiry := "never expires"
	if !c.Expires.IsZero() {
		expiry = "expires " + c.Expires.Format(time.DateOnly)
	}
	return []string{cmp.Or(c.Label, "no label"), "id " + id, expiry}
}
