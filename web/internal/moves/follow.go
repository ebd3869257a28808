package moves

import (
	"iter"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// cutPage takes the moved page's path or address off a rule's target. It reports
// false if the target names another page, whose name only begins alike.
func (p *planner) cutPage(target, page string) (rest string, ok bool) {
	if rest, ok = strings.CutPrefix(target, page); !ok {
		rest, ok = cutLiteral(target, resolver.Quote(page))
	}
	if !ok || rest == "" {
		return rest, ok
	}
	parent, name := resolver.Split(p.from)
	segment, _, _ := strings.Cut(rest, "/")
	for ; strings.HasPrefix(segment, "."); segment = segment[:strings.LastIndexByte(segment, '.')] {
		if p.before.Tree().Node(parent).Child(name+segment) != nil {
			return "", false
		}
	}
	return rest, strings.ContainsAny(rest[:1], "/.;?#$(<>:")
}

// rewrite changes those items of some of a node's properties that are still as
// they were in the old tree.
func (s *site) rewrite(path string, change func(string) string, properties ...string) {
	var changed resolver.Props
	for _, name := range properties {
		old := s.old.Tree().Node(path).Props().Texts(name)
		now, _ := s.now.Tree().Node(path).Props().Get(name)
		value := now
		value.Items = slices.Clone(now.Items)
		for i, item := range now.Items {
			if i < len(old) && item == old[i] {
				value.Items[i] = change(item)
			}
		}
		if !value.Equal(now) {
			changed = changed.With(name, value)
		}
	}
	if !changed.IsEmpty() {
		s.do(store.Set{Path: path, Props: changed})
		note(&s.Followed, path)
	}
}

// targetsOf yields the properties in which a rule may name a page's path or its
// URL, each with the way to write one there.
func targetsOf(rule *resolver.Node) iter.Seq2[string, func(string) string] {
	props, plain := rule.Props(), func(text string) string { return text }
	return func(yield func(string, func(string) string) bool) {
		if plugin.Builtin()[props.Text(resolver.PropPlugin)] == nil {
			yield(resolver.PropRedirect, resolver.QuoteReplacement)
			return
		}
		chosen := plain
		if props.Bool(plugin.PropPatterns) {
			chosen = resolver.QuoteReplacement
		}
		_ = yield(plugin.PropTargets, chosen) && yield(plugin.PropFallback, plain)
	}
}

// followPaths points the rules and settings that name the page's path at the new one.
func (s *site) followPaths() {
	follow := func(to string) func(string) string {
		return func(target string) string {
			if rest, ok := s.cutPage(target, s.from); ok {
				return to + rest
			}
			return target
		}
	}
	// Sling also reads an internal target as a pattern, in which dots stay bare.
	internal := follow(strings.ReplaceAll(resolver.Quote(s.to), `\.`, "."))
	for path, node := range s.old.Tree().Walk(s.old.MapRoot()) {
		s.rewrite(path, internal, resolver.PropInternalRedirect)
		for name, spell := range targetsOf(node) {
			s.rewrite(path, follow(spell(s.to)), name)
		}
	}
	var settings []string
	for name := range resolver.SettingDefaults().All() {
		settings = append(settings, name)
	}
	s.rewrite(resolver.Join(resolver.EnvironmentsPath, s.old.Name()), func(item string) string {
		if outside, inside, ok := strings.Cut(item, ":"); ok && internal(item) == item {
			return outside + ":" + internal(inside) // a virtual URL
		}
		return internal(item)
	}, settings...)
}

// followURLs points the redirects that name an address which the page has left
// at its new one.
func (s *site) followURLs(left []resolver.Request) {
	for _, address := range left {
		to := s.url(address, s.to)
		if to == "" {
			continue
		}
		for path, node := range s.old.Tree().Walk(s.old.MapRoot()) {
			for name, spell := range targetsOf(node) {
				s.rewrite(path, func(target string) string { return s.followURL(path, target, address, spell(to)) }, name)
			}
		}
	}
}

func (s *site) followURL(rule, target string, address resolver.Request, to string) string {
	for _, spelling := range []string{address.URL(), address.Origin() + address.Path} {
		if rest, ok := s.cutPage(target, spelling); ok {
			return to + rest
		}
	}
	// A path is an address only if the browser is sent there.
	if rest, ok := s.cutPage(target, address.Path); ok {
		if summary := ruleform.Summarize(s.old, rule); summary.Origin == address.Origin() && (summary.Plugin == "" || summary.Status != 0) {
			return to + rest
		}
	}
	return target
}
