// Package pmap is a persistent map from strings: a write makes a new version that
// shares all it can with the old one. So a copy is free, and [Diff] costs only as
// much as two versions differ.
//
// A [Map] is a hash trie. It is either a leaf of up to 16 entries, or a branch
// with 16 smaller Maps, of which the next four bits of a key's hash choose one.
// A write copies the Maps on the way to its leaf, unless its [Owner] has copied
// them already.
package pmap

import (
	"encoding/binary"
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
)

const (
	fanBits     = 4 // of the hash, used at each level
	fanOut      = 1 << fanBits
	leafSize    = 16
	maxUnhashed = 2 // so few keys are quicker to compare than to hash
)

var seed = maphash.MakeSeed()

// An Owner marks the parts of a map that one batch of writes has already
// copied, and may therefore change in place. Drop it when the batch ends.
type Owner struct{ _ byte }

// A Map is copied by assignment, and a write under a new Owner leaves every
// other copy as it was. The zero Map is empty.
type Map[V comparable] struct {
	branches *[fanOut]Map[V] // nil in a leaf
	tags     [leafSize]byte  // a byte of each entry's hash, so that few keys are compared
	entries  []entry[V]
	owner    *Owner
}

type entry[V comparable] struct {
	key   string
	value V
}

func tag(hash uint64) byte { return byte(hash >> 56) }

// IsZero reports whether the map is an empty leaf. A map that has branched is
// not, even after all its keys are removed.
func (m *Map[V]) IsZero() bool { return m.branches == nil && len(m.entries) == 0 }

// Get returns the value of key, or the zero V.
func (m *Map[V]) Get(key string) (value V) {
	if m.branches != nil || len(m.entries) > maxUnhashed {
		return m.get(key, 0)
	}
	for i := range m.entries {
		if m.entries[i].key == key {
			return m.entries[i].value
		}
	}
	return value
}

// get is Get for a Map that the first shift bits of the hash have led to.
func (m *Map[V]) get(key string, shift uint) (value V) {
	if m.IsZero() {
		return value
	}
	hash := maphash.String(seed, key)
	for ; m.branches != nil; shift += fanBits {
		m = &m.branches[(hash>>shift)%fanOut]
	}
	if i := m.index(hash, key); i >= 0 {
		return m.entries[i].value
	}
	return value
}

// index returns the position of key in a leaf, or -1. It compares eight tags at a
// time, as the bytes of one word.
func (m *Map[V]) index(hash uint64, key string) int {
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080
	wanted := lowBits * uint64(tag(hash)) // the tag in every byte
	for from := 0; from < len(m.entries); from += 8 {
		// An equal tag becomes a zero byte, and each zero byte sets its high bit in
		// candidates. A few other bytes may too, which comparing the keys sorts out.
		differences := binary.LittleEndian.Uint64(m.tags[from:]) ^ wanted
		candidates := (differences - lowBits) &^ differences & highBits
		for candidates != 0 {
			i := from + bits.TrailingZeros64(candidates)/8
			if i < len(m.entries) && m.entries[i].key == key {
				return i
			}
			candidates &= candidates - 1 // clears the lowest bit
		}
	}
	return -1
}

// Set gives key a value. The zero V removes it.
func (m *Map[V]) Set(owner *Owner, key string, value V) { m.set(owner, entry[V]{key, value}, 0) }

func (m *Map[V]) set(owner *Owner, e entry[V], shift uint) {
	hash := maphash.String(seed, e.key)
	m.own(owner)
	for ; m.branches != nil; shift += fanBits {
		m = &m.branches[(hash>>shift)%fanOut]
		m.own(owner)
	}
	var zero V
	switch i := m.index(hash, e.key); {
	case e.value == zero && i >= 0:
		copy(m.tags[i:], m.tags[i+1:])
		m.entries = slices.Delete(m.entries, i, i+1)
	case e.value == zero: // There is nothing to remove.
	case i >= 0:
		m.entries[i] = e
	case len(m.entries) < leafSize:
		m.tags[len(m.entries)] = tag(hash)
		m.entries = append(m.entries, e)
	default:
		// The leaf is full, and becomes a branch. The seed is random, so nobody can
		// pick keys that never spread out.
		full := m.entries
		m.entries = nil
		m.branches = new([fanOut]Map[V])
		for _, old := range full {
			m.set(owner, old, shift)
		}
		m.set(owner, e, shift)
	}
}

// own makes this level of the map safe for owner to change, by copying it once.
func (m *Map[V]) own(owner *Owner) {
	if m.owner == owner {
		return
	}
	m.owner = owner
	m.entries = slices.Clone(m.entries)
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
		if before.branches == after.branches {
			return
		}
		for i := range fanOut {
			diff(&before.branches[i], &after.branches[i], shift+fanBits, report)
		}
		return
	}
	n := len(before.entries)
	sameLeaf := n > 0 && n == len(after.entries) && &before.entries[0] == &after.entries[0]
	if sameLeaf {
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
