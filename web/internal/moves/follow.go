package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// cutPage takes the moved page's path or address off a rule's target. It reports
// false if the target names another page, whose name only begins alike.
func (s *site) cutPage(target, page string) (rest string, ok bool) {
	if rest, ok = strings.CutPrefix(target, page); !ok {
		rest, ok = cutLiteral(target, resolver.Quote(page))
	}
	if !ok || rest == "" {
		return rest, ok
	}
	parent, name := resolver.Split(s.from)
	segment, _, _ := strings.Cut(rest, "/")
	for ; strings.HasPrefix(segment, "."); segment = segment[:strings.LastIndexByte(segment, '.')] {
		if s.old.Tree().Node(parent).Child(name+segment) != nil {
			return "", false
		}
	}
	return rest, strings.ContainsAny(rest[:1], "/.;?#$(<>:")
}

// rewrite changes the items of some of a node's properties, going by the old tree.
func (s *site) rewrite(path string, change func(string) string, properties ...string) {
	var changed resolver.Props
	for _, name := range properties {
		old, _ := s.old.Tree().Node(path).Props().Get(name)
		value := old
		value.Items = slices.Clone(old.Items)
		for i, item := range old.Items {
			value.Items[i] = change(item)
		}
		if now, _ := s.now.Tree().Node(path).Props().Get(name); !value.Equal(old) && now.Equal(old) {
			changed = changed.With(name, value)
		}
	}
	if !changed.IsEmpty() {
		s.do(store.Set{Path: path, Props: changed})
		note(&s.Followed, path)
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
	for path := range s.old.Tree().Walk(s.old.MapRoot()) {
		s.rewrite(path, internal, resolver.PropInternalRedirect)
		s.rewrite(path, follow(resolver.QuoteReplacement(s.to)), resolver.PropRedirect)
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
			if node.Props().Has(resolver.PropRedirect) && s.now.Tree().Node(path).Props() == node.Props() {
				s.rewrite(path, func(target string) string { return s.followURL(path, target, address, to) }, resolver.PropRedirect)
			}
		}
	}
}

func (s *site) followURL(rule, target string, address resolver.Request, to string) string {
	for _, spelling := range []string{address.URL(), address.Origin() + address.Path} {
		if rest, ok := s.cutPage(target, spelling); ok {
			return resolver.QuoteReplacement(to) + rest
		}
	}
	if rest, ok := s.cutPage(target, address.Path); ok && ruleform.Summarize(s.old, rule).Origin == address.Origin() {
		return resolver.QuoteReplacement(to) + rest
	}
	return target
}
