package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// updatePathTargets points the rules and settings that name the page's old path
// at the new one.
func (e *envPlanner) updatePathTargets() {
	// Sling also reads an internal target as a pattern, in which dots stay bare.
	internalTo := mapkey.QuoteKeepingDots(e.to)
	updateInternal := func(target string) string { return e.replacePage(target, e.from, internalTo) }
	for path, node := range e.old.Tree().Walk(e.old.MapRoot()) {
		e.rewrite(path, updateInternal, resolver.PropInternalRedirect)
		for _, prop := range targetProps(node) {
			to := prop.quote(e.to)
			e.rewrite(path, func(target string) string { return e.replacePage(target, e.from, to) }, prop.name)
		}
	}

	// A setting begins with the path, unless it is a virtual URL, "outside:inside".
	updateSetting := func(item string) string {
		updated := updateInternal(item)
		if outside, inside, ok := strings.Cut(item, ":"); ok && updated == item {
			return outside + ":" + updateInternal(inside)
		}
		return updated
	}
	var settings []string
	for name := range resolver.SettingDefaults().All() {
		settings = append(settings, name)
	}
	e.rewrite(resolver.Join(resolver.EnvironmentsPath, e.old.Name()), updateSetting, settings...)
}

// updateURLTargets points the redirects that name one of the page's old addresses
// at its new URL.
func (e *envPlanner) updateURLTargets(oldAddresses []resolver.Request) {
	for _, address := range oldAddresses {
		newURL := bestURL(e.current(), e.to, address)
		if newURL == "" {
			continue
		}
		for path, node := range e.old.Tree().Walk(e.old.MapRoot()) {
			for _, prop := range targetProps(node) {
				to := prop.quote(newURL)
				update := func(target string) string { return e.replaceAddress(path, target, address, to) }
				e.rewrite(path, update, prop.name)
			}
		}
	}
}

// replaceAddress puts newURL in place of an address at the start of a target,
// which belongs to the rule at rulePath.
func (e *envPlanner) replaceAddress(rulePath, target string, address resolver.Request, newURL string) string {
	encoded := address.URL()
	decoded := address.Origin() + address.Path
	for _, variant := range []string{encoded, decoded} {
		if rest, ok := e.cutPage(target, variant); ok {
			return newURL + rest
		}
	}
	rest, ok := e.cutPage(target, address.Path)
	if !ok {
		return target
	}
	// A bare path means the address only if the rule sends a browser there, from
	// the same host.
	rule := ruleform.Summarize(e.old, rulePath)
	redirects := rule.Plugin == "" || rule.Status != 0
	if redirects && rule.Origin == address.Origin() {
		return newURL + rest
	}
	return target
}

// replacePage puts to in place of page at the start of a target, if it is there.
func (p *planner) replacePage(target, page, to string) string {
	if rest, ok := p.cutPage(target, page); ok {
		return to + rest
	}
	return target
}

// cutPage takes the moved page's path or URL off the start of a target. It reports
// false if the target names another page, whose name only begins alike.
func (p *planner) cutPage(target, page string) (rest string, ok bool) {
	rest, ok = strings.CutPrefix(target, page)
	if !ok {
		rest, ok = cutPatternPrefix(target, resolver.Quote(page))
	}
	if !ok || rest == "" {
		return rest, ok
	}
	// A name ends where a URL, a pattern or a mapping goes on with something else.
	if !startsWithAny(rest, "/.;?#$(<>:") || p.namesDottedSibling(rest) {
		return "", false
	}
	return rest, true
}

// namesDottedSibling reports whether the moved page's name, followed by a rest
// such as ".v2.html", names a sibling such as "a.v2".
func (p *planner) namesDottedSibling(rest string) bool {
	parent, name := resolver.Split(p.from)
	ending, _, _ := strings.Cut(rest, "/")
	for strings.HasPrefix(ending, ".") {
		if p.before.Tree().Node(parent).Child(name+ending) != nil {
			return true
		}
		ending = ending[:strings.LastIndexByte(ending, '.')]
	}
	return false
}

// rewrite passes each item of some of a node's properties through update. It
// skips an item that the plan has changed already.
func (e *envPlanner) rewrite(path string, update func(string) string, properties ...string) {
	var changed resolver.Props
	for _, name := range properties {
		oldItems := e.old.Tree().Node(path).Props().Texts(name)
		current, _ := e.after.Tree().Node(path).Props().Get(name)
		updated := current
		updated.Items = slices.Clone(current.Items)
		for i, item := range current.Items {
			if i < len(oldItems) && item == oldItems[i] {
				updated.Items[i] = update(item)
			}
		}
		if !updated.Equal(current) {
			changed = changed.With(name, updated)
		}
	}
	if !changed.IsEmpty() {
		e.apply(store.Set{Path: path, Props: changed})
		e.Retargeted = appendUnique(e.Retargeted, path)
	}
}

// A targetProp is a property in which a rule may name a page's path or its URL.
type targetProp struct {
	name          string
	isReplacement bool // "$" and "\" have a meaning in it
}

// quote returns text as it has to be written in the property.
func (t targetProp) quote(text string) string {
	if t.isReplacement {
		return resolver.QuoteReplacement(text)
	}
	return text
}

// targetProps returns a rule's target properties, apart from sling:internalRedirect.
func targetProps(rule *resolver.Node) []targetProp {
	props := rule.Props()
	if name := props.Text(resolver.PropPlugin); name == "" || plugin.Builtin()[name] == nil {
		return []targetProp{{name: resolver.PropRedirect, isReplacement: true}}
	}
	return []targetProp{
		{name: plugin.PropTargets, isReplacement: props.Bool(plugin.PropPatterns)},
		{name: plugin.PropFallback},
	}
}
