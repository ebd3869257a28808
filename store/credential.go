package store

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"time"

	"go.etcd.io/bbolt"
)

// SessionLifetime is how long a session lasts from its start.
const SessionLifetime = 12 * time.Hour

const (
	cookieKeyLength = 32
	maxLabelLength  = 200
	// tokenPrefix lets people and secret scanners tell what a leaked token is.
	tokenPrefix = "waymark_"
)

// A credential is a session, a token or a link. It is stored under the digest
// of its secret, so the file holds nothing to sign in with.
type credential struct {
	User    string    `json:"user"`
	Label   string    `json:"label,omitempty"`
	Created time.Time `json:"created"`
	Expires time.Time `json:"expires,omitzero"`
}

func (c credential) expired(now time.Time) bool { return !c.Expires.IsZero() && !now.Before(c.Expires) }

// digest needs no salt or stretching, since secrets are 128 random bits.
func digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// StartSession returns the secret id of a new session for a user whom the
// caller has authenticated. It also sweeps out the sessions that have expired.
func (s *Store) StartSession(user string) (id string, err error) {
	id, now := rand.Text(), s.now().UTC()
	err = s.update(func(tx *bbolt.Tx) error {
		if _, err := revoke(tx, sessionsBucket, func(_ []byte, c credential) bool { return c.expired(now) }); err != nil {
			return err
		}
		return issue(tx, sessionsBucket, id, credential{User: user, Created: now, Expires: now.Add(SessionLifetime)})
	})
	if err != nil {
		return "", err
	}
	return id, nil
}

// SessionUser returns the user of a live session as they are now, or an
// Unauthenticated error.
func (s *Store) SessionUser(id string) (User, error) {
	return s.holder(sessionsBucket, id, Errorf(Unauthenticated, "the session has ended: sign in again"))
}

// EndSession ends a session, if there is one with this id.
func (s *Store) EndSession(id string) error {
	return s.update(func(tx *bbolt.Tx) error { return sessionsBucket.in(tx).Delete(digest(id)) })
}

// CookieKey returns 32 random bytes for signing cookies, made with the store.
func (s *Store) CookieKey() []byte { return bytes.Clone(s.cookieKey) }

// AddToken makes an API token with a user's rights. The secret cannot be had
// again. With a lifetime of 0 it never expires.
func (r Registrar) AddToken(user, label string, lifetime time.Duration) (secret string, err error) {
	switch {
	case lifetime < 0:
		return "", Errorf(Invalid, "a token's lifetime cannot be negative")
	case len(label) > maxLabelLength:
		return "", Errorf(Invalid, "the token's label is longer than %d bytes: shorten it", maxLabelLength)
	}
	token := credential{User: user, Label: label, Created: r.store.now().UTC()}
	if lifetime > 0 {
		token.Expires = token.Created.Add(lifetime)
	}
	secret = tokenPrefix + rand.Text()
	err = r.changeCredentials(func(tx *bbolt.Tx) error {
		if err := issue(tx, tokensBucket, secret, token); err != nil {
			return err
		}
		return r.audit(tx, AuditEntry{Action: TokenAdded, User: user, Changes: []AuditField{{Field: "token", After: token.describe(CredentialID(secret))}}})
	})
	if err != nil {
		return "", err
	}
	return secret, nil
}

// TokenUser returns the user of a live token as they are now, or an
// Unauthenticated error.
func (s *Store) TokenUser(secret string) (User, error) {
	return s.holder(tokensBucket, secret, Errorf(Unauthenticated, "the token is unknown or expired, or its user is disabled: make a new one on your account page"))
}

// issue reads the user from tx, so that nobody can disable them in between.
func issue(tx *bbolt.Tx, b bucket, secret string, c credential) error {
	data := usersBucket.in(tx).Get([]byte(c.User))
	if data == nil {
		return errNoUser(c.User)
	}
	user, err := decodeRecord[userRecord](usersBucket, data)
	if err != nil {
		return err
	}
	if user.Disabled {
		return Errorf(Forbidden, "the user %s is disabled", c.User)
	}
	return putRecord(tx, b, digest(secret), c)
}

func (s *Store) holder(b bucket, secret string, refusal error) (User, error) {
	var c credential
	err := s.view(func(tx *bbolt.Tx) (err error) {
		if data := b.in(tx).Get(digest(secret)); data != nil {
			c, err = decodeRecord[credential](b, data)
		}
		return err
	})
	if err != nil {
		return User{}, err
	}
	user, ok := s.People().User(c.User)
	if !ok || user.Disabled || c.expired(s.now()) {
		return User{}, refusal
	}
	return user, nil
}

func revokeAll(tx *bbolt.Tx, user string, buckets ...bucket) error {
	for _, b := range buckets {
		if _, err := revoke(tx, b, func(_ []byte, c credential) bool { return c.User == user }); err != nil {
			return err
		}
	}
	return nil
}

// revoke deletes the credentials that ends picks, and returns them.
func revoke(tx *bbolt.Tx, b bucket, ends func(key []byte, c credential) bool) (ended []credential, err error) {
	// Deleting under a cursor would make it skip keys.
	var keys [][]byte
	err = eachRecord(tx, b, func(key []byte, c credential) error {
		if ends(key, c) {
			keys, ended = append(keys, key), append(ended, c)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		if err := b.in(tx).Delete(key); err != nil {
			return nil, err
		}
	}
	return ended, nil
}

func loadCookieKey(tx *bbolt.Tx) ([]byte, error) {
	key := metaBucket.in(tx).Get([]byte(metaCookieKey))
	if len(key) != cookieKeyLength {
		return nil, damaged("it has no key for cookies")
	}
	return bytes.Clone(key), nil
}
