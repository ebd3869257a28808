// Package pmap is a persistent map from strings: a hash trie whose versions
// share all that they have in common.
package pmap

import (
	"encoding/binary"
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
)

const (
	fanBits  = 4
	fanOut   = 1 << fanBits
	leafSize = 16
	unhashed = 2 // so few keys are quicker to compare than to hash
)

var seed = maphash.MakeSeed()

// An Owner marks the parts of a map that one batch of writes has already
// copied, and may therefore change in place. Drop it when the batch ends.
type Owner struct{ _ byte }

// A Map is copied by assignment, and a write under a new Owner leaves every
// other copy as it was. The zero Map is empty.
type Map[V comparable] struct {
	branches *[fanOut]Map[V]
	tags     [leafSize]byte // a byte of each entry's hash, so that only one is read
	entries  []entry[V]
	owner    *Owner
}

type entry[V comparable] struct {
	key   string
	value V
}

func tag(hash uint64) byte { return byte(hash >> 56) }

// IsZero reports whether the map is certain to be empty, at no cost.
func (m *Map[V]) IsZero() bool { return m.branches == nil && len(m.entries) == 0 }

// Get returns the value of key, or the zero V.
func (m *Map[V]) Get(key string) (value V) {
	if m.branches != nil || len(m.entries) > unhashed {
		return m.get(key, 0)
	}
	for i := range m.entries {
		if m.entries[i].key == key {
			return m.entries[i].value
		}
	}
	return value
}

func (m *Map[V]) get(key string, shift uint) (value V) {
	if m.IsZero() {
		return value
	}
	hash := maphash.String(seed, key)
	for ; m.branches != nil; shift += fanBits {
		m = &m.branches[hash>>shift%fanOut]
	}
	if i := m.index(hash, key); i >= 0 {
		return m.entries[i].value
	}
	return value
}

// index returns the position of key in a leaf, or -1.
func (m *Map[V]) index(hash uint64, key string) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for from := 0; from < len(m.entries); from += 8 {
		// Eight tags at a time: those that are equal become zero bytes.
		differ := binary.LittleEndian.Uint64(m.tags[from:]) ^ ones*uint64(tag(hash))
		for zeros := (differ - ones) &^ differ & highs; zeros != 0; zeros &= zeros - 1 {
			if i := from + bits.TrailingZeros64(zeros)/8; i < len(m.entries) && m.entries[i].key == key {
				return i
			}
		}
	}
	return -1
}

// Set gives key a value. The zero V removes it.
func (m *Map[V]) Set(owner *Owner, key string, value V) { m.set(owner, entry[V]{key, value}, 0) }

func (m *Map[V]) set(owner *Owner, e entry[V], shift uint) {
	hash := maphash.String(seed, e.key)
	for m.own(owner); m.branches != nil; shift += fanBits {
		m = &m.branches[hash>>shift%fanOut]
		m.own(owner)
	}
	var zero V
	switch i := m.index(hash, e.key); {
	case e.value == zero && i >= 0:
		copy(m.tags[i:], m.tags[i+1:])
		m.entries = slices.Delete(m.entries, i, i+1)
	case e.value == zero:
	case i >= 0:
		m.entries[i] = e
	case len(m.entries) < leafSize:
		m.tags[len(m.entries)] = tag(hash)
		m.entries = append(m.entries, e)
	default:
		// The seed is random, so nobody can pick keys that never spread out.
		full := m.entries
		m.entries, m.branches = nil, new([fanOut]Map[V])
		for _, old := range full {
			m.set(owner, old, shift)
		}
		m.set(owner, e, shift)
	}
}

func (m *Map[V]) own(owner *Owner) {
	if m.owner == owner {
		return
	}
	m.owner, m.entries = owner, slices.Clone(m.entries)
	if m.branches != nil {
		m.branches = new(*m.branches)
	}
}

// Values yields every value, in no particular order.
func (m *Map[V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		m.each(func(e *entry[V]) bool { return yield(e.value) })
	}
}

func (m *Map[V]) each(yield func(*entry[V]) bool) bool {
	if m.branches != nil {
		for i := range m.branches {
			if !m.branches[i].each(yield) {
				return false
			}
		}
	}
	for i := range m.entries {
		if !yield(&m.entries[i]) {
			return false
		}
	}
	return true
}

// Diff reports both values of each key on which the maps disagree, in no
// particular order. It skips the parts that they share.
func Diff[V comparable](before, after *Map[V], report func(before, after V)) {
	diff(before, after, 0, report)
}

func diff[V comparable](before, after *Map[V], shift uint, report func(before, after V)) {
	if before.branches != nil && after.branches != nil {
		for i := 0; i < fanOut && before.branches != after.branches; i++ {
			diff(&before.branches[i], &after.branches[i], shift+fanBits, report)
		}
		return
	}
	if n := len(before.entries); n > 0 && n == len(after.entries) && &before.entries[0] == &after.entries[0] {
		return
	}
	var zero V
	before.each(func(e *entry[V]) bool {
		if now := after.get(e.key, shift); now != e.value {
			report(e.value, now)
		}
		return true
	})
	after.each(func(e *entry[V]) bool {
		if before.get(e.key, shift) == zero {
			report(zero, e.value)
		}
		return true
	})
}
