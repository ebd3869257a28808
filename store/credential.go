package store

import (
	"crypto/sha256"
	"time"

	"go.etcd.io/bbolt"
)

// A credentialRecord is the stored form of a session, a token or a link. Its key is
// the digest of its secret, so the file holds nothing to sign in with.
type credentialRecord struct {
	User    string    `json:"user"`
	Label   string    `json:"label,omitempty"`
	Created time.Time `json:"created"`
	Expires time.Time `json:"expires,omitzero"`
}

func (c credentialRecord) expired(now time.Time) bool {
	return !c.Expires.IsZero() && !now.Before(c.Expires)
}

// digest returns the SHA-256 of a text. For a secret that needs no salt or
// stretching, since each is 128 random bits.
func digest(text string) []byte {
	sum := sha256.Sum256([]byte(text))
	return sum[:]
}

// putCredential stores a new credential, unless its user is gone or disabled. It
// reads the user from tx, so that nobody can disable them in between.
func putCredential(tx *bbolt.Tx, b bucket, secret string, c credentialRecord) error {
	user, found, err := getRecord[userRecord](tx, usersBucket, []byte(c.User))
	switch {
	case err != nil:
		return err
	case !found:
		return errNoUser(c.User)
	case user.Disabled:
		return Errorf(Forbidden, "the user %s is disabled", c.User)
	}
	return putRecord(tx, b, digest(secret), c)
}

// credentialUser returns the user of the credential with this secret. It returns
// errNotValid if the secret is unknown or has expired, or its user is disabled.
func (s *Store) credentialUser(b bucket, secret string, errNotValid error) (User, error) {
	var c credentialRecord
	var found bool
	err := s.view(func(tx *bbolt.Tx) (err error) {
		c, found, err = getRecord[credentialRecord](tx, b, digest(secret))
		return err
	})
	if err != nil {
		return User{}, err
	}
	if !found || c.expired(s.now()) {
		return User{}, errNotValid
	}
	user, exists := s.People().User(c.User)
	if !exists || user.Disabled {
		return User{}, errNotValid
	}
	return user, nil
}

// revokeAll deletes all of a user's credentials from some buckets.
func revokeAll(tx *bbolt.Tx, user string, buckets ...bucket) error {
	belongsToUser := func(_ []byte, c credentialRecord) bool { return c.User == user }
	for _, b := range buckets {
		if _, err := deleteRecords(tx, b, belongsToUser); err != nil {
			return err
		}
	}
	return nil
}
