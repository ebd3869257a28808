package policy

import (
	"errors"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// validateRule checks a Set whose node is a rule in some environment. The rule must
// compile, unless it already failed to in the same way, and have a valid status.
func validateRule(set store.Set, oldPath string, before, after *resolver.Snapshot) error {
	for r := range guard.Resolvers(after) {
		rule, isRule := r.Rule(set.Path)
		if !isRule {
			continue
		}
		prop, err := compileError(rule)
		if err != nil && !failedBefore(before, r.Name(), oldPath, rule.Key, prop) {
			if prop == resolver.PropPlugin {
				return errorAt(store.Invalid, set.Path, prop, "%v", err)
			}
			return errorAt(store.Invalid, set.Path, prop,
				"Sling would drop this rule, whose pattern does not compile: %v", err)
		}
		old := before.Tree().Node(oldPath).Props()
		if err := validateStatus(set, old, resolver.PropStatus); err != nil {
			return err
		}
	}
	return nil
}

// compileError says why a rule does not compile, and which property to fix. The
// error is nil if it does.
func compileError(rule resolver.Rule) (prop string, err error) {
	if err := resolver.CheckPattern(rule.Key); err != nil {
		return resolver.PropMatch, err
	}
	if _, ok := errors.AsType[*resolver.PluginError](rule.Fault); ok {
		return resolver.PropPlugin, rule.Fault
	}
	return resolver.PropInternalRedirect, rule.Fault
}

// failedBefore reports whether the rule at path had this key before the change,
// and failed to compile because of the same property.
func failedBefore(before *resolver.Snapshot, environment, path, key, prop string) bool {
	r, err := before.Resolver(environment)
	if err != nil {
		return false
	}
	oldRule, _ := r.Rule(path)
	oldProp, oldErr := compileError(oldRule)
	return oldErr != nil && oldProp == prop && oldRule.Key == key
}
