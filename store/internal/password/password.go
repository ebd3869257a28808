// Package password hashes passwords with argon2id. Each hash carries its own
// costs, so that raising them leaves the old ones readable.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"

	"golang.org/x/crypto/argon2"
)

// The costs of a new hash.
const (
	passes    = 2
	memoryKiB = 19 << 10
	lanes     = 1
	keyLength = 32
)

// concurrent is how many passwords a Hasher works on at a time.
const concurrent = 2

// A Hash is what is stored in place of a password. The zero Hash matches none.
type Hash struct {
	Passes    uint32 `json:"passes"`
	MemoryKiB uint32 `json:"memoryKiB"`
	Lanes     uint8  `json:"lanes"`
	Salt      []byte `json:"salt"`
	Key       []byte `json:"key"`
}

// A Hasher works on a few passwords at a time, so that a burst of sign-ins
// queues and does not exhaust the memory.
type Hasher struct{ slots chan struct{} }

// NewHasher returns a Hasher that is safe for concurrent use.
func NewHasher() *Hasher { return &Hasher{slots: make(chan struct{}, concurrent)} }

// Hash hashes a password with a new salt. It fails only if ctx ends.
func (h *Hasher) Hash(ctx context.Context, password string) (hash Hash, err error) {
	hash = newParameters()
	hash.Key, err = h.derive(ctx, hash, password)
	return hash, err
}

// Matches reports whether hash was made from password. The zero Hash takes as
// long as any other. It fails only if ctx ends.
func (h *Hasher) Matches(ctx context.Context, hash Hash, password string) (bool, error) {
	if hash.Passes == 0 || hash.Lanes == 0 {
		hash = newParameters() // The same work is done, and no key can match.
	}
	key, err := h.derive(ctx, hash, password)
	if err != nil {
		return false, err
	}
	return subtle.ConstantTimeCompare(key, hash.Key) == 1, nil
}

// newParameters returns a Hash with the current costs and a new salt, but no key yet.
func newParameters() Hash {
	return Hash{Passes: passes, MemoryKiB: memoryKiB, Lanes: lanes, Salt: []byte(rand.Text())}
}

// derive waits for a free slot, and computes a password's key with a hash's costs and salt.
func (h *Hasher) derive(ctx context.Context, hash Hash, password string) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
		return argon2.IDKey([]byte(password), hash.Salt, hash.Passes, hash.MemoryKiB, hash.Lanes, keyLength), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
