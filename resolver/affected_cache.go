package resolver

import (
	"sync"
	"sync/atomic"
	"weak"
)

// An affectedCache is what one Resolver keeps from one survey to the next.
type affectedCache struct {
	// These are used when the Resolver is the version before an edit. Many edits
	// are previewed on one saved version.
	rules  lazy[[]trackedRule]
	visits sync.Map // from a Request to its dependencies

	// These depend on both the rules and the pages of the version.
	tenants     lazy[[]tenant]
	topNames    lazy[*topNameIndex]
	dottedNames sync.Map // from a *Node to what dottedNamesIn returns for it
	shortPaths  sync.Map // from an origin to what shortPathsOn returns, which each redirect to there needs
	claims      sync.Map // from a vanity key with many claims to its claimSummary

	publicHosts     lazy[[]publicHost]
	layerRules      lazy[[]layerRule]
	redirectedPages lazy[redirectedPages]

	// The rest is used when it is the version after an edit, so that impact and
	// lint work the changes out once between them. Nothing here keeps the version
	// before alive: each saved version would hold on to all the earlier ones.
	mu      sync.Mutex
	before  weak.Pointer[Resolver]
	changes *changeSet
}

// changesSince returns how r differs from before. It remembers its last answer.
func (r *Resolver) changesSince(before *Resolver) *changeSet {
	cache := r.affected
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.before.Value() != before {
		cache.changes = findChanges(before, r)
		cache.before = weak.Make(before)
	}
	return cache.changes
}

// A lazy is a value that is computed on first use. Unlike sync.OnceValue, it
// keeps no function, and so none of the Resolvers that the function refers to.
type lazy[T any] struct {
	done  atomic.Bool
	mu    sync.Mutex
	value T
}

// get returns the value. If compute panics, the next call tries again.
func (l *lazy[T]) get(compute func() T) T {
	if l.done.Load() {
		return l.value
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.done.Load() {
		l.value = compute()
		l.done.Store(true)
	}
	return l.value
}
