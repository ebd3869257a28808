package shorturls

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

const (
	// maxSearchedRevisions is how many revisions of an entry's node are looked at.
	maxSearchedRevisions = 50
	// maxInspectedNodes spares reading a large revision once for each entry in it.
	maxInspectedNodes = 1000
)

// LastChange returns the latest revision that added or altered an entry, or the
// zero Revision if that lies too far back. A large revision counts as soon as it
// touches the entry's node or one below it.
func LastChange(s *store.Store, e *Entry) (store.Revision, error) {
	revisions, err := s.Revisions(store.HistoryQuery{Path: e.Node, Limit: maxSearchedRevisions})
	if err != nil {
		return store.Revision{}, err
	}
	for _, revision := range revisions {
		if revision.Nodes > maxInspectedNodes {
			return revision, nil
		}
		// Parents come first, so if the node itself changed, that is the first difference.
		first, _, err := s.Differences(revision.Number, e.Node, 0, 1)
		if err != nil {
			return store.Revision{}, err
		}
		if len(first) > 0 && e.changedBy(first[0]) {
			return revision, nil
		}
	}
	return store.Revision{}, nil
}

// changedBy reports whether a difference added, moved or altered this very entry.
func (e *Entry) changedBy(d store.Difference) bool {
	if !resolver.Within(e.Node, d.Path) {
		return false
	}
	if d.Before == nil || d.After == nil || d.MovedFrom != "" {
		return true
	}
	before := d.Before.Props
	changedProps := before.Changed(d.After.Props)
	switch e.Kind {
	case Alias:
		return !slices.Contains(before.Texts(resolver.PropAlias), e.Value)
	case Vanity:
		isNew := !slices.Contains(before.Texts(resolver.PropVanityPath), e.Value)
		return isNew || slices.ContainsFunc(changedProps, isVanityOption)
	default:
		return len(changedProps) > 0
	}
}

func isVanityOption(name string) bool {
	return name == resolver.PropRedirect || name == resolver.PropRedirectStatus || name == resolver.PropVanityOrder
}
