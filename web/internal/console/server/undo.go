package server

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// maxRevisionsSearched is how far back in a node's history the edits of an item are looked for.
const maxRevisionsSearched = 20

// ShowUndo lists the revisions that a deploy sent, each with the way to revert it.
func (h *Handlers) ShowUndo(r *console.Request) error {
	status, err := h.Connection.Status()
	if err != nil {
		return err
	}
	index := slices.IndexFunc(status.Log, func(event mirror.Event) bool {
		return event.Kind == mirror.Deployed && event.Time.Format(time.RFC3339Nano) == r.Field("at")
	})
	if index < 0 {
		return store.Errorf(store.NotFound, "the log has no such deploy: revert its revisions under History")
	}
	deployed := status.Log[index]
	page := views.ServerUndo{Deploy: describeEvent(deployed), Partial: len(deployed.Items) >= mirror.MaxEventItems}
	sent := map[uint64]views.RevisionHeader{}
	for _, item := range deployed.Items {
		edits, err := h.editsOf(item, deployed.Revision, maxRevisionsSearched)
		if err != nil {
			return err
		}
		for _, revision := range notSentEarlier(item, edits, status.Log[index+1:]) {
			sent[revision.Number] = views.RevisionHeader(revision)
		}
	}
	newestFirst := func(a, b views.RevisionHeader) int { return cmp.Compare(b.Number, a.Number) }
	page.Revisions = slices.SortedFunc(maps.Values(sent), newestFirst)
	return r.Render(page)
}

// notSentEarlier returns those of an item's edits that the server had from none of the earlier
// events. The newest edit is always one. Others are only if the log reaches back to before them.
func notSentEarlier(item mirror.Item, edits []store.Revision, earlier []mirror.Event) []store.Revision {
	for i := 1; i < len(edits); i++ {
		number := edits[i].Number
		isInLog := len(earlier) > 0 && earlier[len(earlier)-1].Revision < number
		wasOnServer := slices.ContainsFunc(earlier, func(event mirror.Event) bool {
			if event.Kind == mirror.Pulled {
				return event.Revision == number
			}
			return event.Revision >= number && slices.Contains(event.Items, item)
		})
		if !isInLog || wasOnServer {
			return edits[:i]
		}
	}
	return edits
}

// editsOf returns at most limit revisions that changed an item, from last down.
func (h *Handlers) editsOf(item mirror.Item, last uint64, limit int) ([]store.Revision, error) {
	query := store.HistoryQuery{Path: item.Path, Before: last + 1, Limit: maxRevisionsSearched}
	revisions, err := h.Store.Revisions(query)
	if err != nil {
		return nil, err
	}
	var edits []store.Revision
	for _, revision := range revisions {
		differences, _, err := h.Store.Differences(revision.Number, item.Path, 0, rowsPerPage)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(differences, func(d store.Difference) bool { return changesItem(d, item) }) {
			edits = append(edits, revision)
		}
		if len(edits) == limit {
			break
		}
	}
	return edits, nil
}

// changesItem reports whether a difference is an edit of an item.
func changesItem(d store.Difference, item mirror.Item) bool {
	addsOrRemoves := d.Before == nil || d.After == nil
	switch item.Kind {
	case mirror.Property, mirror.Setting:
		return d.Path == item.Path && !mirror.SameValue(propsOf(d.Before), propsOf(d.After), item.Prop)
	case mirror.RuleOrder:
		parent, _ := resolver.Split(d.Path)
		return parent == item.Path && (addsOrRemoves || d.Before.Rank != d.After.Rank)
	case mirror.Rule:
		return d.Path == item.Path && (addsOrRemoves || !mirror.SameRule(d.Before.Props, d.After.Props))
	default:
		return d.MovedFrom == item.Path || (d.Path == item.Path && (addsOrRemoves || d.MovedFrom != ""))
	}
}

func propsOf(node *store.NodeState) resolver.Props {
	if node == nil {
		return resolver.Props{}
	}
	return node.Props
}
