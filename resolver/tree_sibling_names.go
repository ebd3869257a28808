package resolver

import (
	"bytes"
	"hash/maphash"
	"slices"
	"strings"
)

const (
	// maxListedAliases is the most aliases that the children in a list have between them.
	// They are searched one by one, so a set with more gets an index.
	maxListedAliases = 32
	// maxUnhashed names are quicker to compare than to hash.
	maxUnhashed = 2
)

var hashSeed = maphash.MakeSeed()

func hashByte(text string) byte { return byte(maphash.String(hashSeed, text)) }

// siblingNames are the names and aliases of the children in a childSet's list, so that
// a search reads no child. Sites repeat their structure, in live copies and in each page's
// jcr:content, and sets with the same names share one value, which stays in the
// processor's cache. It is immutable.
type siblingNames struct {
	tags    [maxListed]byte // the hashByte of each name, so that a search compares hardly any other
	names   []string        // in the order of the list
	aliases []ownedAlias    // likewise, less those that an earlier sibling has
}

// An ownedAlias is an alias, with the place in the list of the first child that claims it.
type ownedAlias struct {
	alias string
	owner int
}

func newSiblingNames(list []*Node) *siblingNames {
	s := &siblingNames{names: make([]string, len(list))}
	for i, child := range list {
		s.tags[i] = hashByte(child.name)
		s.names[i] = child.name
		for _, alias := range child.Aliases() {
			if owner := s.aliasOwner(alias); owner < 0 || owner == i {
				s.aliases = append(s.aliases, ownedAlias{strings.Clone(alias), i})
			}
		}
	}
	return s
}

// find returns the place of the child with this name, or -1.
func (s *siblingNames) find(name string) int {
	if len(s.names) <= maxUnhashed {
		return slices.Index(s.names, name)
	}
	tag := hashByte(name)
	for i := 0; ; i++ {
		skipped := bytes.IndexByte(s.tags[i:len(s.names)], tag)
		if skipped < 0 {
			return -1
		}
		i += skipped
		if s.names[i] == name {
			return i
		}
	}
}

// aliasOwner returns the place of the child that owns an alias, or -1.
func (s *siblingNames) aliasOwner(alias string) int {
	for _, owned := range s.aliases {
		if owned.alias == alias {
			return owned.owner
		}
	}
	return -1
}

// A siblingNamesPool hands out one value for lists with the same names and aliases.
// The zero value is ready to use.
type siblingNamesPool struct {
	known map[string]*siblingNames
	key   []byte // a buffer
}

// get returns the names of a list, or nil if it has more than maxListedAliases.
func (p *siblingNamesPool) get(list []*Node) *siblingNames {
	p.key = p.key[:0]
	aliasCount := 0
	for _, child := range list {
		// Neither a name nor an alias holds a slash, or is empty.
		p.key = append(append(p.key, "//"...), child.name...)
		for _, alias := range child.appendAliases(make([]string, 0, 4)) {
			p.key = append(append(p.key, '/'), alias...)
			aliasCount++
		}
	}
	if aliasCount > maxListedAliases {
		return nil
	}
	if names := p.known[string(p.key)]; names != nil {
		return names
	}
	if p.known == nil || len(p.known) == maxInterned {
		p.known = map[string]*siblingNames{}
	}
	names := newSiblingNames(list)
	p.known[string(p.key)] = names
	return names
}
