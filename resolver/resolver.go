package resolver

import (
	"cmp"
	"slices"
	"strings"
)

// A Resolver answers for one tree under one environment's settings. It is
// immutable, and safe for concurrent use without locks.
type Resolver struct {
	name        string
	tree        *Tree
	settings    *Settings
	extensions  *extensions
	rules       *ruleSet
	searchPath  []string     // each with a slash at both ends
	vanityGates []vanityGate // the longest first
	affected    *affectedCache
}

// New compiles the tree's rules under these settings, which the caller must not
// change afterwards. To follow a changing tree cheaply, use a [Snapshot].
func New(tree *Tree, settings Settings, options ...Option) *Resolver {
	return newResolver(DefaultEnvironment, tree, settings, extend(options))
}

func newResolver(name string, tree *Tree, settings Settings, x *extensions) *Resolver {
	r := &Resolver{name: name, extensions: x, tree: tree, settings: &settings, vanityGates: vanityGates(&settings)}
	r.rules = newRules(tree, r.settings, x, Join(EnvironmentsPath, name))
	r.affected = new(affectedCache)
	for _, path := range settings.SearchPath {
		path = "/" + strings.TrimPrefix(path, "/")
		r.searchPath = append(r.searchPath, strings.TrimSuffix(path, "/")+"/")
	}
	if len(r.searchPath) == 0 {
		r.searchPath = []string{"/"}
	}
	return r
}

func (r *Resolver) next(tree *Tree) *Resolver {
	next := *r
	next.tree, next.rules = tree, r.rules.next(tree, r.settings, r.extensions)
	next.affected = new(affectedCache)
	return &next
}

// WithoutVanities returns a Resolver that differs only in ignoring vanity paths.
// It costs next to nothing.
func (r *Resolver) WithoutVanities() *Resolver {
	plain := *r
	plain.settings = new(*r.settings)
	plain.settings.VanityPaths = false
	plain.affected = new(affectedCache)
	return &plain
}

// UsesHeaders reports whether any rule is a plugin. If none is, a request's
// Header makes no difference and need not be filled in.
func (r *Resolver) UsesHeaders() bool { return r.rules.pluginCount > 0 }

// Name returns the name of the environment.
func (r *Resolver) Name() string { return r.name }

// MapRoot returns the path of the map tree, with no slash at its end.
func (r *Resolver) MapRoot() string { return r.rules.root.path }

// Tree returns the tree that the Resolver answers for.
func (r *Resolver) Tree() *Tree { return r.tree }

// Settings returns the environment's settings. Its lists and map are shared,
// and must not be changed.
func (r *Resolver) Settings() Settings { return *r.settings }

// Incoming lists the table that Resolve uses, with the vanity entries sorted in
// as Sling's console shows them. It costs as much as the table is long.
func (r *Resolver) Incoming() []Entry {
	entries := slices.Collect(r.rules.incoming.all())
	if r.settings.VanityPaths {
		for group := range r.tree.vanities.Values() {
			entries = r.appendAllowed(entries, group.compiled().entries)
		}
	}
	return r.list(entries)
}

// Outgoing lists the table that Map uses. It costs as much as the table is long.
func (r *Resolver) Outgoing() []Entry { return r.list(slices.Collect(r.rules.outgoing.all())) }

func (r *Resolver) list(entries []*entry) []Entry {
	slices.SortStableFunc(entries, comparePatterns)
	list := make([]Entry, len(entries))
	for i, e := range entries {
		list[i] = r.describe(e)
	}
	return list
}

func (r *Resolver) describe(e *entry) Entry {
	row := Entry{Pattern: e.pattern.String(), Replacements: slices.Clone(e.replacements), Status: r.statusOf(e), Source: e.source}
	if e.plugin != nil {
		row.Plugin = e.plugin.name
	}
	return row
}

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
	Key      string // the pattern text that the node and its ancestors make
	Ignored  bool   // it lies below a key that ends in "$", and has no Key
	Incoming []Entry
	Outgoing []Entry // before merging with those of other nodes
	Fault    error   // why one of its entries is dropped, and so not listed
}

// Rule explains the node at path. It reports false if the map tree has none.
func (r *Resolver) Rule(path string) (Rule, bool) {
	m := r.rules.root
	if path == m.path || !Within(path, m.path) || r.tree.Node(path) == nil {
		return Rule{}, false
	}
	for name := range strings.SplitSeq(strings.TrimPrefix(path[len(m.path):], "/"), "/") {
		if m = m.child(m.Child(name), r.settings.Variables); m.Node == nil {
			return Rule{Ignored: true}, true
		}
	}
	in, out, fault := m.drafts(r.extensions)
	rule := Rule{Key: m.key, Fault: fault}
	compile := func(drafts []draft) (entries []*entry) {
		for _, d := range drafts {
			if e, err := d.compile(d.pattern); err != nil {
				rule.Fault = cmp.Or(rule.Fault, err)
			} else {
				entries = append(entries, e)
			}
		}
		return entries
	}
	incoming, outgoing := compile(in), compile(out)
	rule.Incoming, rule.Outgoing = r.list(incoming), r.list(outgoing)
	return rule, true
}
