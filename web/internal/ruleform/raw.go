package ruleform

import (
	"errors"
	"fmt"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// asOneLine changes text as a browser does in a one-line field.
var asOneLine = strings.NewReplacer("\r", "", "\n", "", "\x00", "\uFFFD")

// readRaw returns the node's properties as a browser sends them back, so that an
// untouched field compares equal.
func readRaw(r *resolver.Resolver, path string) Raw {
	props := r.Tree().Node(path).Props()
	asSent := func(value string) string { return strings.TrimSpace(asOneLine.Replace(value)) }
	var internal []string
	for _, value := range props.Texts(resolver.PropInternalRedirect) {
		if line := asSent(value); line != "" {
			internal = append(internal, line)
		}
	}
	return Raw{
		Node:     asSent(path),
		Match:    asSent(props.Text(resolver.PropMatch)),
		Internal: strings.Join(internal, "\n"),
		Redirect: asSent(props.Text(resolver.PropRedirect)),
		Status:   asSent(props.Text(resolver.PropStatus)),
	}
}

// planRaw writes the properties that were edited, and no others.
func (p *planner) planRaw(raw Raw) FieldErrors {
	var old Raw
	if p.Path != "" {
		old = readRaw(p.After, p.Path)
	}
	status, err := mapkey.ParseRedirectStatus(raw.Status)
	if err != nil && raw.Status != old.Status && raw.Status != "" {
		return fieldErrorf(FieldRawStatus, "%v", err)
	}
	if errs := raw.checkCharacters(); len(errs) > 0 {
		return errs
	}
	if p.Path == "" || raw.Node != old.Node {
		if errs := p.moveTo(raw.Node); len(errs) > 0 {
			return errs
		}
	}

	set := store.Set{Path: p.Path}
	update := func(name, stored, typed string, value resolver.Value) {
		switch typed {
		case stored:
		case "":
			set.Remove = append(set.Remove, name)
		default:
			set.Props = set.Props.With(name, value)
		}
	}
	update(resolver.PropMatch, old.Match, raw.Match, resolver.Text(raw.Match))
	update(resolver.PropInternalRedirect, old.Internal, raw.Internal, textOrList(lines(raw.Internal)))
	update(resolver.PropRedirect, old.Redirect, raw.Redirect, resolver.Text(raw.Redirect))
	update(resolver.PropStatus, old.Status, raw.Status, resolver.Long(int64(status)))
	p.apply(set)

	if field, err := checkCompiles(p.After, p.Path); err != nil {
		return fieldErrorf(field, "%v", err)
	}
	if probes := Probes(p.After, p.Path); len(probes) > 0 && !isInEffect(p.After, p.Path) {
		if rival := firstMatch(p.After, probes[0]); rival.Kind != "" {
			p.note("Sling tries %s first, so this rule may have no effect.", rival)
		}
	}
	return nil
}

// checkCharacters refuses the characters that the form could not show again.
func (raw Raw) checkCharacters() FieldErrors {
	errs := FieldErrors{}
	for field, text := range map[Field]string{
		FieldNode:     raw.Node,
		FieldMatch:    raw.Match,
		FieldRedirect: raw.Redirect,
		FieldInternal: strings.ReplaceAll(raw.Internal, "\n", ""),
	} {
		if strings.ContainsAny(text, "\r\n\x00") {
			errs.add(field, errControlCharacter)
		}
	}
	return errs
}

// moveTo sets p.Path to a free path in the map tree, and moves the rule's node
// there if it has one.
func (p *planner) moveTo(path string) FieldErrors {
	root := p.After.MapRoot()
	if path == root || !resolver.Within(path, root) {
		return fieldErrorf(FieldNode, "enter a path below %s, where this environment keeps its rules", root)
	}
	if err := resolver.CheckPath(path); err != nil {
		return fieldErrorf(FieldNode, "%v", err)
	}
	if p.node(path) != nil {
		return conflictf(FieldNode, path, "there is a node at %s already", path)
	}
	if p.Path != "" {
		p.addParent(path)
		p.apply(store.Move{Path: p.Path, To: path})
	}
	p.Path = path
	return nil
}

// checkCompiles says why Sling drops or ignores the node's rule, and which field
// is the cause. The error is nil if Sling uses the rule.
func checkCompiles(r *resolver.Resolver, path string) (Field, error) {
	compiled, _ := r.Rule(path)
	node := r.Tree().Node(path)
	keyField := FieldMatch
	if isNamed(node) {
		keyField = FieldNode
	}
	targetField := FieldInternal
	if node.Props().Has(resolver.PropRedirect) {
		targetField = FieldRedirect
	}

	if compiled.Ignored {
		return FieldNode, errors.New("it lies below a pattern that ends in $, so Sling ignores it")
	}
	if err := resolver.CheckPattern(compiled.Key); err != nil {
		if ownErr := resolver.CheckPattern(keyPart(node)); ownErr != nil {
			err = ownErr // Its position counts from the start of the field.
		}
		return keyField, fmt.Errorf("the pattern does not compile: %w", err)
	}
	if _, ok := errors.AsType[*resolver.PluginError](compiled.Fault); ok {
		return FieldNode, compiled.Fault
	}
	if compiled.Fault != nil {
		return targetField, fmt.Errorf("the pattern for links does not compile: %w", compiled.Fault)
	}
	if strings.Contains(compiled.Key, "$1") {
		return "", nil // Such a rule is only there to make links.
	}
	for _, entry := range compiled.Incoming {
		if err := entry.Check(); err != nil {
			return targetField, fmt.Errorf("the target cannot be filled in: %w", err)
		}
	}
	return "", nil
}
