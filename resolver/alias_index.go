package resolver

import (
	"cmp"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// An aliasClaim is an item of a childIndex: which child owns an alias,
// and how many claim it. When the owner gives it up, the count tells whether a
// new owner has to be found.
type aliasClaim struct {
	owner string // the child's name; empty until a new owner is found
	count int
}

// updateAliases brings the aliases of a draft's index up to date. base is the
// index that it was copied from, or nil if there was none.
func (x *childIndex) updateAliases(owner *pmap.Owner, base *childIndex) {
	base = cmp.Or(base, new(childIndex))
	indexer := aliasIndexer{children: x, owner: owner}

	// All old claims are released before any new one is made, so that an alias
	// can pass from one sibling to another in a single edit.
	var claimants []*Node
	pmap.Diff(&base.byName, &x.byName, func(before, after *Node) {
		if standAlike(before, after) {
			return
		}
		for _, alias := range before.Aliases() {
			indexer.release(alias, before)
		}
		if len(after.Aliases()) > 0 {
			claimants = append(claimants, after)
		}
	})
	for _, child := range claimants {
		for _, alias := range child.Aliases() {
			indexer.claim(alias, child)
		}
	}
	if indexer.needsOwners {
		indexer.findOwners()
	}
}

// An aliasIndexer writes to the alias index of one parent.
type aliasIndexer struct {
	children    *childIndex
	owner       *pmap.Owner
	needsOwners bool // an owner has given up an alias that others may still claim
}

func (x *aliasIndexer) release(alias string, child *Node) {
	claim := x.children.aliases.Get(alias)
	claim.count--
	if claim.owner == child.name {
		claim.owner = ""
		x.needsOwners = x.needsOwners || claim.count > 0
	}
	x.children.aliases.Set(x.owner, alias, claim)
}

// claim counts child's claim, and makes it the owner if it is the first in
// document order. An alias that has lost its owner is left to findOwners.
func (x *aliasIndexer) claim(alias string, child *Node) {
	claim := x.children.aliases.Get(alias)
	beforeOwner := claim.owner != "" && compareSiblings(child, x.children.byName.Get(claim.owner)) < 0
	if claim.count == 0 || beforeOwner {
		claim.owner = child.name
	}
	claim.count++
	x.children.aliases.Set(x.owner, alias, claim)
}

// findOwners gives each alias that has no owner to the first child that claims it.
func (x *aliasIndexer) findOwners() {
	for _, child := range x.children.ordered() {
		for _, alias := range child.Aliases() {
			if claim := x.children.aliases.Get(alias); claim.owner == "" {
				x.children.aliases.Set(x.owner, alias, aliasClaim{child.name, claim.count})
			}
		}
	}
}
