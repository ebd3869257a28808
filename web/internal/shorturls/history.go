package shorturls

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

const (
	// revisionsSearched bounds the look back for one entry.
	revisionsSearched = 50
	// maxInspectedNodes spares reading a large revision once for each entry in it.
	maxInspectedNodes = 1000
)

// LastChange returns the latest revision that added or altered an entry, or the
// zero Revision if that lies too far back. A large revision counts as soon as it
// touches the entry's node or one below it.
func LastChange(s *store.Store, e *Entry) (store.Revision, error) {
	revisions, err := s.Revisions(store.HistoryQuery{Path: e.Node, Limit: revisionsSearched})
	for _, revision := range revisions {
		if revision.Nodes > maxInspectedNodes {
			return revision, nil
		}
		top, _, err := s.Differences(revision.Number, e.Node, 0, 1)
		if err != nil || len(top) > 0 && e.changedBy(top[0]) {
			return revision, err
		}
	}
	return store.Revision{}, err
}

func (e *Entry) changedBy(d store.Difference) bool {
	if !resolver.Within(e.Node, d.Path) {
		return false
	}
	if d.Before == nil || d.After == nil || d.MovedFrom != "" {
		return true
	}
	before := d.Before.Props
	changed := before.Changed(d.After.Props)
	switch e.Kind {
	case Alias:
		return !slices.Contains(before.Texts(resolver.PropAlias), e.Value)
	case Vanity:
		return !slices.Contains(before.Texts(resolver.PropVanityPath), e.Value) || slices.ContainsFunc(changed, isVanityOption)
	}
	return len(changed) > 0
}

func isVanityOption(name string) bool {
	return name == resolver.PropRedirect || name == resolver.PropRedirectStatus || name == resolver.PropVanityOrder
}
