// Package store keeps a repository, its history and its people in one bbolt
// file, and serves the repository from memory.
//
// Readers call [Store.State] and [Store.People]. Both return immutable values
// from behind an atomic pointer, so they never wait for a writer or the disk.
//
// Writers describe a [Change] as a list of operations. [Store.Commit] lets one
// of them in at a time: it applies the operations to a new version of the
// tree, lets the caller vet the result, writes the difference together with a
// [Revision] in one transaction, and only then publishes the new state. The
// operations are not stored. The history is each node before and after.
//
// The store does not decide who may do what: that is the job of package policy.
// Whatever a user can put right is reported as an [*Error].
package store
