package policy

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// The limits on the addresses that one node is given.
const (
	maxValues       = 100
	maxAliasLength  = 255
	maxVanityLength = 1024
)

// An addressProp is a property that lists addresses.
type addressProp struct {
	name, plural string
	maxLength    int
	check        func(string) error
}

func aliasProp() addressProp {
	return addressProp{resolver.PropAlias, "aliases", maxAliasLength, resolver.CheckAlias}
}

func vanityProp() addressProp {
	return addressProp{resolver.PropVanityPath, "vanity paths", maxVanityLength, resolver.CheckVanity}
}

// validate refuses the faults that a change's Set operations bring in, unless it is forced.
func validate(change Change, before, after *resolver.Snapshot) error {
	if change.Force {
		return nil
	}
	return firstFault(change.Ops, before, after)
}

func firstFault(ops []store.Op, before, after *resolver.Snapshot) error {
	var moves []store.Move
	for _, op := range ops {
		switch op := op.(type) {
		case store.Move:
			moves = append(moves, op)
		case store.Set:
			if err := validateSet(op, formerPath(op.Path, moves), before, after); err != nil {
				return err
			}
		}
	}
	return nil
}

// formerPath returns where a node stood before some moves.
func formerPath(path string, moves []store.Move) string {
	for _, move := range slices.Backward(moves) {
		if resolver.Within(path, move.To) {
			path = move.Path + path[len(move.To):]
		}
	}
	return path
}

func validateSet(set store.Set, former string, before, after *resolver.Snapshot) error {
	old := before.Tree().Node(former).Props()
	for _, prop := range []addressProp{aliasProp(), vanityProp()} {
		if err := prop.validate(set.Path, old.Texts(prop.name), set.Props.Texts(prop.name)); err != nil {
			return err
		}
	}
	for r := range guard.Resolvers(after) {
		rule, isRule := r.Rule(set.Path)
		if !isRule {
			continue
		}
		if prop, fault := patternFault(rule); fault != nil && !hadFault(before, r.Name(), former, rule.Key, prop) {
			if prop == resolver.PropPlugin {
				return errorAt(store.Invalid, set.Path, prop, "%v", fault)
			}
			return errorAt(store.Invalid, set.Path, prop, "Sling would drop this rule, whose pattern does not compile: %v", fault)
		}
		if err := checkStatus(set, old, resolver.PropStatus); err != nil {
			return err
		}
	}
	return checkStatus(set, old, resolver.PropRedirectStatus)
}

func (p addressProp) validate(path string, old, values []string) error {
	if len(values) > max(maxValues, len(old)) {
		return errorAt(store.TooLarge, path, p.name, "a page can have at most %d %s: remove some", maxValues, p.plural)
	}
	for _, value := range values {
		if slices.Contains(old, value) {
			continue
		}
		if err := p.checkValue(value); err != nil {
			return errorAt(store.Invalid, path, p.name, "%v", err)
		}
	}
	return nil
}

func (p addressProp) checkValue(value string) error {
	switch {
	case len(value) > p.maxLength:
		return fmt.Errorf("%s can be at most %d bytes long", p.plural, p.maxLength)
	case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
		return errors.New(p.plural + " cannot hold line breaks, tabs or other invisible characters")
	}
	return p.check(value)
}

// patternFault says why a rule does not compile, and which property to mend.
func patternFault(rule resolver.Rule) (prop string, fault error) {
	if err := resolver.CheckPattern(rule.Key); err != nil {
		return resolver.PropMatch, err
	}
	if _, ok := errors.AsType[*resolver.PluginError](rule.Fault); ok {
		return resolver.PropPlugin, rule.Fault
	}
	return resolver.PropInternalRedirect, rule.Fault
}

// hadFault reports whether a rule had this key and a fault in this property already.
func hadFault(before *resolver.Snapshot, environment, path, key, prop string) bool {
	r, err := before.Resolver(environment)
	if err != nil {
		return false
	}
	rule, _ := r.Rule(path)
	faulty, fault := patternFault(rule)
	return fault != nil && faulty == prop && rule.Key == key
}

func checkStatus(set store.Set, old resolver.Props, prop string) error {
	value, ok := set.Props.Get(prop)
	if !ok || slices.Equal(value.Items, old.Texts(prop)) {
		return nil
	}
	status, _ := set.Props.Int(prop)
	if len(value.Items) == 1 && slices.Contains([]int64{300, 301, 302, 303, 307, 308}, status) {
		return nil
	}
	return errorAt(store.Invalid, set.Path, prop, "%.40q is not a redirect status: use 301 or 302, or else 300, 303, 307 or 308", value.String())
}

// checkRedirectFlag keeps an author from writing a target into sling:redirect,
// which would be a rule if the map location ever came to include the page.
func checkRedirectFlag(path string, props resolver.Props) error {
	value, ok := props.Get(resolver.PropRedirect)
	if text := value.String(); !ok || text == "true" || text == "false" {
		return nil
	}
	return errorAt(store.Invalid, path, resolver.PropRedirect, "on a page, %s is true or false", resolver.PropRedirect)
}
