package resolver

import "strings"

// maxListedAliases is the most aliases that the children in a list have between them.
// They are searched one by one, so a set with more gets an index.
const maxListedAliases = 32

// siblingNames are the names and aliases of the children in a childSet's list, so that
// a search reads no child. Sites repeat their structure, in live copies and in each page's
// jcr:content, and sets with the same names share one value, which stays in the
// processor's cache. It is immutable.
type siblingNames struct {
	tags    [maxListed]byte // the nameTag of each name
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
		s.tags[i] = nameTag(child.name)
		s.names[i] = child.name
		for _, alias := range child.Aliases() {
			if owner := s.aliasOwner(alias); owner < 0 || owner == i {
				s.aliases = append(s.aliases, ownedAlias{strings.Clone(alias), i})
			}
		}
	}
	return s
}

// nameTag returns a byte in which most siblings' names differ. It is quicker than a hash,
// and names that share it only cost a comparison each.
func nameTag(name string) byte {
	if name == "" {
		return 0
	}
	return byte(len(name)) + 7*name[0] + 31*name[len(name)-1] //nolint:gosec // any byte will do
}

// find returns the place of the child with this name, or -1.
func (s *siblingNames) find(name string) int {
	wanted := nameTag(name)
	for i, tag := range s.tags[:len(s.names)] {
		if tag == wanted && s.names[i] == name {
			return i
		}
	}
	return -1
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
