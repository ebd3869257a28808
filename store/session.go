package store

import (
	"bytes"
	"crypto/rand"
	"slices"
	"time"

	"go.etcd.io/bbolt"
)

// SessionLifetime is how long a session lasts from its start.
const SessionLifetime = 12 * time.Hour

const cookieKeyLength = 32

// StartSession returns the secret id of a new session for a user whom the
// caller has authenticated. It also deletes the sessions that have expired.
func (s *Store) StartSession(user string) (id string, err error) {
	id = rand.Text()
	now := s.now().UTC()
	session := credentialRecord{User: user, Created: now, Expires: now.Add(SessionLifetime)}
	hasExpired := func(_ []byte, c credentialRecord) bool { return c.expired(now) }
	err = s.update(func(tx *bbolt.Tx) error {
		if _, err := deleteRecords(tx, sessionsBucket, hasExpired); err != nil {
			return err
		}
		return putCredential(tx, sessionsBucket, id, session)
	})
	if err != nil {
		return "", err
	}
	return id, nil
}

// SessionUser returns the user of a live session, with their current rights, or an
// Unauthenticated error.
func (s *Store) SessionUser(id string) (User, error) {
	return s.credentialUser(sessionsBucket, id, Errorf(Unauthenticated, "the session has ended: sign in again"))
}

// EndSession ends the session with this secret id, if there is one.
func (s *Store) EndSession(id string) error {
	return s.changeCredentials(func(tx *bbolt.Tx) error { return sessionsBucket.in(tx).Delete(digest(id)) })
}

// EndSessions ends those of a user's sessions whose [Credential] has one of these
// IDs. It is a NotFound error if there is none.
func (r Registrar) EndSessions(user string, ids ...string) error {
	return r.changeCredentials(func(tx *bbolt.Tx) error {
		ended, err := deleteRecords(tx, sessionsBucket, func(key []byte, c credentialRecord) bool {
			return c.User == user && slices.Contains(ids, credentialIDOf(key))
		})
		if err != nil {
			return err
		}
		if len(ended) == 0 {
			return Errorf(NotFound, "the user %.128q has no such session: it may have ended already", user)
		}
		return r.audit(tx, AuditEntry{Action: SessionsEnded, User: user})
	})
}

// CookieKey returns 32 random bytes for signing cookies, made with the store.
func (s *Store) CookieKey() []byte { return bytes.Clone(s.cookieKey) }

func loadCookieKey(tx *bbolt.Tx) ([]byte, error) {
	key := metaBucket.in(tx).Get([]byte(metaCookieKey))
	if len(key) != cookieKeyLength {
		return nil, damagedErrorf("it has no key for cookies")
	}
	return bytes.Clone(key), nil
}
