package resolver

import (
	"errors"
	"fmt"
	"slices"
	"strings"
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

// appendAliases appends what [Node.Aliases] returns.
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

// TiedAliases returns the node's own first alias and that of its jcr:content, and
// reports whether it has both and they differ. A real server then puts either
// one in links; the engine takes the node's own.
func (n *Node) TiedAliases() (own, onContent string, tied bool) {
	if n == nil || n.name == ContentNode {
		return "", "", false
	}
	own = firstUsableAlias(n.props)
	if own != "" {
		onContent = firstUsableAlias(n.Child(ContentNode).Props())
	}
	return own, onContent, onContent != "" && onContent != own
}

func firstUsableAlias(props Props) string {
	aliases := props.Texts(PropAlias)
	if i := slices.IndexFunc(aliases, usableAlias); i >= 0 {
		return aliases[i]
	}
	return ""
}

// AliasOwner returns the first child that claims this alias, or nil.
func (n *Node) AliasOwner(alias string) *Node {
	children := n.childSet()
	if children.index != nil {
		if claim := children.index.aliases.Get(alias); claim.count > 0 {
			return children.get(claim.owner)
		}
	} else if i := children.listed.aliasOwner(alias); i >= 0 {
		return children.get(children.listed.names[i]) // In a draft, the child may have another place.
	}
	return nil
}

// appendOwnedAliases appends the aliases of child that no sibling took first.
func appendOwnedAliases(dst []string, parent, child *Node) []string {
	children := parent.childSet()
	if children.index == nil {
		for _, owned := range children.listed.aliases {
			if children.list[owned.owner] == child {
				dst = append(dst, owned.alias)
			}
		}
		return dst
	}
	if children.index.aliases.IsZero() {
		return dst
	}
	for _, alias := range child.appendAliases(make([]string, 0, 4)) {
		if children.index.aliases.Get(alias).owner == child.name {
			dst = append(dst, alias)
		}
	}
	return dst
}

// childOrAlias returns the child with this name, else the one with this alias, else nil.
func childOrAlias(parent *Node, name string) *Node {
	if child := parent.Child(name); child != nil {
		return child
	}
	return parent.AliasOwner(name)
}
