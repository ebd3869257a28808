package resolver

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// Incoming lists the table that Resolve uses, with the vanity entries sorted in
// as Sling's console shows them. It costs as much as the table is long.
func (r *Resolver) Incoming() []Entry {
	entries := slices.Collect(r.rules.incoming.all())
	if r.settings.VanityPaths {
		for group := range r.tree.vanities.Values() {
			entries = r.appendAllowed(entries, group.compiled().entries)
		}
	}
	return r.describeSorted(entries)
}

// Outgoing lists the table that Map uses. It costs as much as the table is long.
func (r *Resolver) Outgoing() []Entry {
	return r.describeSorted(slices.Collect(r.rules.outgoing.all()))
}

// describeSorted puts entries in table order, and returns their exported form.
func (r *Resolver) describeSorted(entries []*entry) []Entry {
	slices.SortStableFunc(entries, comparePatterns)
	list := make([]Entry, len(entries))
	for i, e := range entries {
		list[i] = r.describe(e)
	}
	return list
}

// describe returns the exported form of an entry.
func (r *Resolver) describe(e *entry) Entry {
	row := Entry{
		Pattern:      e.pattern.String(),
		Replacements: slices.Clone(e.replacements),
		Status:       r.statusOf(e),
		Source:       e.source,
	}
	if e.plugin != nil {
		row.Plugin = e.plugin.name
	}
	return row
}

// statusOf returns the status with which an entry redirects, or 0 if it is internal.
func (r *Resolver) statusOf(e *entry) int {
	switch {
	case !e.external:
		return 0
	case e.source.Kind == FromVanity:
		return cmp.Or(e.status, r.settings.VanityStatus)
	}
	return e.status
}

// A Rule is what one node of the map tree compiles to.
type Rule struct {
	Key      string // the pattern text that the node and its ancestors make together
	Ignored  bool   // it lies below a key that ends in "$", and has no Key
	Incoming []Entry
	Outgoing []Entry // before merging with those of other nodes
	Fault    error   // the error for which one of its entries is dropped, and so not listed
}

// Rule explains the node at path. It reports false if the map tree has none.
func (r *Resolver) Rule(path string) (Rule, bool) {
	node := r.rules.root
	if path == node.path || !Within(path, node.path) || r.tree.Node(path) == nil {
		return Rule{}, false
	}
	relative := strings.TrimPrefix(path[len(node.path):], "/")
	for name := range strings.SplitSeq(relative, "/") {
		node = node.child(node.Child(name), r.settings.Variables)
		if node.Node == nil {
			return Rule{Ignored: true}, true
		}
	}
	incomingDrafts, outgoingDrafts, pluginErr := node.drafts(r.extensions)
	incoming, incomingErr := r.describeDrafts(incomingDrafts)
	outgoing, outgoingErr := r.describeDrafts(outgoingDrafts)
	return Rule{
		Key:      node.key,
		Incoming: incoming,
		Outgoing: outgoing,
		Fault:    cmp.Or(pluginErr, incomingErr, outgoingErr),
	}, true
}

// describeDrafts returns the entries of the drafts that compile, and the error
// of the first that does not.
func (r *Resolver) describeDrafts(drafts []draft) (_ []Entry, firstErr error) {
	var entries []*entry
	for _, d := range drafts {
		e, err := d.compile()
		if err != nil {
			firstErr = cmp.Or(firstErr, err)
			continue
		}
		entries = append(entries, e)
	}
	return r.describeSorted(entries), firstErr
}

// An Entry is a pattern with its replacements: one row of the incoming or the
// outgoing table.
type Entry struct {
	Pattern      string   `json:"pattern"`
	Replacements []string `json:"replacements"`
	Status       int      `json:"status,omitempty"` // 0 if it is internal
	Source       Source   `json:"source"`
	Plugin       string   `json:"plugin,omitempty"` // the plugin that answers in place of the replacements
}

// Check says why Sling would drop the entry, skip one of its replacements or
// crash on one, or returns nil.
func (e Entry) Check() error {
	pattern, err := javaregex.Compile(e.Pattern)
	if err != nil {
		return err
	}
	for _, replacement := range e.Replacements {
		if err := pattern.CheckReplacement(replacement); err != nil {
			return err
		}
	}
	return nil
}

// Samples returns a few requests that an incoming entry matches.
func (e Entry) Samples() []Request {
	pattern, err := javaregex.Compile(e.Pattern)
	if err != nil {
		return nil
	}
	return sampleRequests(pattern)
}

// sampleRequests returns a few distinct requests whose lookup keys the pattern matches.
func sampleRequests(pattern *javaregex.Pattern) []Request {
	var requests []Request
	for _, sample := range pattern.Samples() {
		req, ok := parsePartialLookupKey(preferHTML(pattern, sample))
		if !ok || slices.Contains(requests, req) {
			continue
		}
		if _, matches, _ := pattern.Find(req.Subject()); matches {
			requests = append(requests, req)
		}
	}
	return requests
}

// preferHTML replaces the made-up extension of a sample's path, ".x" or a bare
// dot, with ".html" if the pattern matches that too.
func preferHTML(pattern *javaregex.Pattern, sample string) string {
	bare := strings.TrimSuffix(strings.TrimSuffix(sample, ".x"), ".")
	hasPath := strings.Count(sample, "/") > 1
	if bare == sample || !hasPath {
		return sample
	}
	page := bare + ".html"
	if _, matches, _ := pattern.Find(page); matches {
		return page
	}
	return sample
}
