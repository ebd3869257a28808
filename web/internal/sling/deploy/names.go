package deploy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// fieldSuffix matches the endings that Sling's POST servlet takes for an instruction.
var fieldSuffix = regexp.MustCompile(`@(Delete|TypeHint|DefaultValue|ValueFrom|MoveFrom|CopyFrom|IgnoreBlanks|UseDefaultWhenMissing|Patch)$`)

// isStorable reports whether a repository takes a name, and a form can give it.
func isStorable(name string, namespaces []string) bool {
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		if !slices.Contains(namespaces, prefix) || local == "" {
			return false
		}
		name = local
	}
	hasOuterSpace := name != strings.TrimSpace(name)
	return !hasOuterSpace && !strings.ContainsAny(name, ":[]|*") && !fieldSuffix.MatchString(name)
}

// whyNotStorable returns a sentence if the server could not store a rule as it is, or else "".
func whyNotStorable(rule *resolver.Node, namespaces []string) string {
	if !isStorable(rule.Name(), namespaces) {
		return fmt.Sprintf("A repository allows no : [ ] | * or outer space in the name %q. Rename the node, and put the pattern in sling:match.", rule.Name())
	}
	for name := range rule.Props().All() {
		if mirror.IsRuleProp(name) && !isStorable(name, namespaces) {
			return fmt.Sprintf("A repository does not allow the property name %q. Rename or remove it.", name)
		}
	}
	return ""
}

// whyTypeRefuses returns a sentence if a page's node is of a type that cannot gain a property,
// or else "". The server would refuse the whole form for it.
func whyTypeRefuses(node *resolver.Node, prop string) string {
	props := node.Props()
	nodeType := props.Text(resolver.PropPrimaryType)
	if nodeType != "cq:Page" || props.Has(prop) {
		return ""
	}
	return fmt.Sprintf("A %s takes no such property. Put it on the page's jcr:content.", nodeType)
}
