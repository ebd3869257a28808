package shorturls

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A List is the short URLs of one environment at one revision. Neither it nor
// its entries may be changed, and it is safe for concurrent use.
type List struct {
	Revision uint64
	Hosts    []string // sorted

	site    *resolver.Resolver
	entries []*Entry // by URL
	orders  map[string]func() []*Entry
}

func newList(revision uint64, site *resolver.Resolver, entries []*Entry) *List {
	hosts := map[string]bool{}
	for _, e := range entries {
		hosts[e.Host] = true
	}
	delete(hosts, "")
	by := func(key func(*Entry) string) func() []*Entry {
		return sync.OnceValue(func() []*Entry {
			return slices.SortedStableFunc(slices.Values(entries), func(a, b *Entry) int { return strings.Compare(key(a), key(b)) })
		})
	}
	return &List{
		Revision: revision, Hosts: slices.Sorted(maps.Keys(hosts)), site: site, entries: entries,
		orders: map[string]func() []*Entry{
			"url":    func() []*Entry { return entries },
			"target": by(func(e *Entry) string { return e.Target }),
			"kind":   by(func(e *Entry) string { return string(e.Kind) }),
			"state":  by(func(e *Entry) string { return string(e.State) }),
		},
	}
}

// Len returns the number of entries.
func (l *List) Len() int { return len(l.entries) }

// A Query selects and sorts entries. The zero Query gives all, by URL.
type Query struct {
	Text  string // words that all occur in the URL, the target or the title
	Host  string
	Kind  Kind
	State State
	Mine  bool   // only those that the user may change
	Sort  string // url, target, kind or state; a minus in front reverses it
}

const maxSearchWords = 20

// Select returns the entries that a user's query asks for, in a slice of their own.
func (l *List) Select(q Query, rights policy.Rights) ([]*Entry, error) {
	key, reversed := strings.CutPrefix(cmp.Or(q.Sort, "url"), "-")
	if decoded, err := url.PathUnescape(q.Text); err == nil {
		q.Text = decoded
	}
	words := strings.Fields(strings.ToLower(q.Text))
	switch {
	case l.orders[key] == nil:
		return nil, store.Errorf(store.Invalid, "short URLs cannot be sorted by %.40q: use url, target, kind or state", key)
	case !slices.Contains([]Kind{"", Alias, Vanity, Redirect}, q.Kind):
		return nil, store.Errorf(store.Invalid, "there is no kind %.40q: use alias, vanity or redirect", q.Kind)
	case !slices.Contains([]State{"", Works, Hidden, Conflict}, q.State):
		return nil, store.Errorf(store.Invalid, "there is no state %.40q: use works, hidden or conflict", q.State)
	case len(words) > maxSearchWords:
		return nil, store.Errorf(store.Invalid, "a search takes at most %d words: leave some out", maxSearchWords)
	}
	var selected []*Entry
	for _, e := range l.orders[key]() {
		if q.admits(e) && e.holds(words) && (!q.Mine || e.EditableBy(rights)) {
			selected = append(selected, e)
		}
	}
	if reversed {
		slices.Reverse(selected)
	}
	return selected, nil
}

func (q Query) admits(e *Entry) bool {
	return (q.Kind == "" || q.Kind == e.Kind) && (q.State == "" || q.State == e.State) && (q.Host == "" || strings.EqualFold(q.Host, e.Host))
}

func (e *Entry) holds(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(e.text, word) })
}

// Pick returns the entries with these IDs, or a Conflict if one is gone.
func (l *List) Pick(ids []string) ([]*Entry, error) {
	wanted := map[string]bool{}
	for _, id := range ids {
		wanted[id] = true
	}
	var picked []*Entry
	for _, e := range l.entries {
		if wanted[e.ID] {
			picked = append(picked, e)
		}
	}
	if len(picked) < len(wanted) {
		return nil, store.Errorf(store.Conflict, "one of these short URLs has been changed or deleted since you saw it: open the list and choose again")
	}
	return picked, nil
}

// Fingerprint tells whether a query still selects the entries that someone saw.
func Fingerprint(entries []*Entry) string {
	ids := make([]string, len(entries))
	for i, e := range entries {
		ids[i] = e.ID
	}
	return digest(ids...)
}
