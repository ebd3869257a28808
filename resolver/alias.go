package resolver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// CheckAlias says why Sling would ignore this alias, or returns nil.
func CheckAlias(alias string) error {
	switch {
	case usableAlias(alias):
		return nil
	case alias == "":
		return errors.New("an alias cannot be empty")
	case alias == "." || alias == "..":
		return fmt.Errorf("an alias cannot be %q", alias)
	}
	at := strings.IndexAny(alias, "/?#")
	return fmt.Errorf("an alias is one part of an address, so it cannot hold %q", alias[at:at+1])
}

func usableAlias(alias string) bool {
	return alias != "" && alias != "." && alias != ".." && !strings.ContainsAny(alias, "/?#")
}

// Aliases returns the further names that the node claims under its parent: its
// own, then those on its jcr:content, less those that Sling ignores. A sibling
// may keep one of them; see [Node.AliasOwner].
func (n *Node) Aliases() []string { return n.appendAliases(nil) }

func (n *Node) appendAliases(dst []string) []string {
	if n == nil || n.name == ContentNode {
		return dst
	}
	start := len(dst)
	dst = n.props.find(PropAlias).appendItems(dst)
	dst = n.Child(ContentNode).Props().find(PropAlias).appendItems(dst)
	usable := slices.DeleteFunc(dst[start:], func(alias string) bool { return !usableAlias(alias) })
	return dst[:start+len(usable)]
}

// AliasOwner returns the first child that claims this alias, or nil.
func (n *Node) AliasOwner(alias string) *Node {
	if !n.hasAliasedChildren() {
		return nil
	}
	if claim := n.kids.aliases.Get(alias); claim.count > 0 {
		return n.Child(claim.owner)
	}
	return nil
}

func (n *Node) hasAliasedChildren() bool {
	return n != nil && n.kids != nil && !n.kids.aliases.IsZero()
}

// An aliasClaim says which child keeps an alias, and how often it is claimed.
// The count tells whether anyone inherits it when the owner lets go.
type aliasClaim struct {
	owner string // empty while the heir is not yet known
	count int
}

// indexAliases brings the alias index up to date wherever the edit has been.
func (e *Editor) indexAliases(node *Node) {
	if node == nil || node.kids == nil || node.kids.owner != e.owner {
		return
	}
	kids := node.kids
	index := aliasIndexer{kids: kids, owner: e.owner}
	var claimants []*Node
	pmap.Diff(&cmp.Or(kids.base, new(children)).byName, &kids.byName, func(before, after *Node) {
		e.indexAliases(after)
		had, has := before.Aliases(), after.Aliases()
		if before.Rank() == after.Rank() && slices.Equal(had, has) {
			return
		}
		for _, alias := range had {
			index.release(alias, before)
		}
		if len(has) > 0 {
			claimants = append(claimants, after)
		}
	})
	for _, child := range claimants {
		for _, alias := range child.Aliases() {
			index.claim(alias, child)
		}
	}
	if index.vacancies {
		index.findHeirs(node)
	}
	kids.base = nil
}

type aliasIndexer struct {
	kids      *children
	owner     *pmap.Owner
	vacancies bool // an owner may have left other claimants behind
}

func (x *aliasIndexer) release(alias string, child *Node) {
	claim := x.kids.aliases.Get(alias)
	claim.count--
	if claim.owner == child.name {
		claim.owner = ""
		x.vacancies = x.vacancies || claim.count > 0
	}
	x.kids.aliases.Set(x.owner, alias, claim)
}

func (x *aliasIndexer) claim(alias string, child *Node) {
	claim := x.kids.aliases.Get(alias)
	if claim.count == 0 || claim.owner != "" && compareSiblings(child, x.kids.byName.Get(claim.owner)) < 0 {
		claim.owner = child.name
	}
	claim.count++
	x.kids.aliases.Set(x.owner, alias, claim)
}

func (x *aliasIndexer) findHeirs(parent *Node) {
	for child := range parent.Children() {
		for _, alias := range child.Aliases() {
			if claim := x.kids.aliases.Get(alias); claim.owner == "" {
				x.kids.aliases.Set(x.owner, alias, aliasClaim{child.name, claim.count})
			}
		}
	}
}
