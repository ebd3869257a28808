package store

import (
	"cmp"
	"crypto/rand"
	"time"

	"go.etcd.io/bbolt"
)

const (
	maxLabelLength = 200
	// tokenPrefix lets people and secret scanners tell what a leaked token is.
	tokenPrefix = "waymark_"
)

// AddToken makes an API token with a user's rights. The secret cannot be had
// again. With a lifetime of 0 it never expires.
func (r Registrar) AddToken(user, label string, lifetime time.Duration) (secret string, err error) {
	if lifetime < 0 {
		return "", Errorf(Invalid, "a token's lifetime cannot be negative")
	}
	if len(label) > maxLabelLength {
		return "", Errorf(Invalid, "the token's label is longer than %d bytes: shorten it", maxLabelLength)
	}
	token := credentialRecord{User: user, Label: label, Created: r.store.now().UTC()}
	if lifetime > 0 {
		token.Expires = token.Created.Add(lifetime)
	}
	secret = tokenPrefix + rand.Text()
	err = r.changeCredentials(func(tx *bbolt.Tx) error {
		if err := putCredential(tx, tokensBucket, secret, token); err != nil {
			return err
		}
		field := AuditField{Field: "token", After: describeToken(token, CredentialID(secret))}
		return r.audit(tx, AuditEntry{Action: TokenAdded, User: user, Changes: []AuditField{field}})
	})
	if err != nil {
		return "", err
	}
	return secret, nil
}

// TokenUser returns the user of a live token, with their current rights, or an
// Unauthenticated error.
func (s *Store) TokenUser(secret string) (User, error) {
	errNotValid := Errorf(Unauthenticated,
		"the token is unknown or expired, or its user is disabled: make a new one on your account page")
	return s.credentialUser(tokensBucket, secret, errNotValid)
}

// RevokeToken ends the token of a user's whose [Credential] has this ID.
func (r Registrar) RevokeToken(user, id string) error {
	return r.changeCredentials(func(tx *bbolt.Tx) error {
		revoked, err := deleteRecords(tx, tokensBucket, func(key []byte, c credentialRecord) bool {
			return c.User == user && credentialIDOf(key) == id
		})
		if err != nil {
			return err
		}
		if len(revoked) == 0 {
			return Errorf(NotFound, "the user %.128q has no token with the id %.40q: it may be revoked already", user, id)
		}
		field := AuditField{Field: "token", Before: describeToken(revoked[0], id)}
		return r.audit(tx, AuditEntry{Action: TokenRevoked, User: user, Changes: []AuditField{field}})
	})
}

// describeToken returns what tells a token from others in the audit trail.
func describeToken(token credentialRecord, id string) []string {
	expiry := "never expires"
	if !token.Expires.IsZero() {
		expiry = "expires " + token.Expires.Format(time.DateOnly)
	}
	return []string{cmp.Or(token.Label, "no label"), "id " + id, expiry}
}
