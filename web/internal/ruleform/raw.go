package ruleform

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// readRaw returns the node's properties as a browser sends them back.
func readRaw(r *resolver.Resolver, path string) Raw {
	props := r.Tree().Node(path).Props()
	line := strings.NewReplacer("\r", "", "\n", "", "\x00", "\uFFFD")
	text := func(value string) string { return strings.TrimSpace(line.Replace(value)) }
	var internal []string
	for _, value := range props.Texts(resolver.PropInternalRedirect) {
		if value = text(value); value != "" {
			internal = append(internal, value)
		}
	}
	return Raw{
		Node:     text(path),
		Match:    text(props.Text(resolver.PropMatch)),
		Internal: strings.Join(internal, "\n"),
		Redirect: text(props.Text(resolver.PropRedirect)),
		Status:   text(props.Text(resolver.PropStatus)),
	}
}

// planRaw writes the properties that were edited, and no others.
func (d *draft) planRaw(raw Raw) Problems {
	var old Raw
	if d.Path != "" {
		old = readRaw(d.After, d.Path)
	}
	status, err := strconv.ParseInt(raw.Status, 10, 64)
	if raw.Status != old.Status && raw.Status != "" && (err != nil || status < 300 || status > 399) {
		return refuse(FieldRawStatus, "", "Enter a redirect status from 300 to 399, or nothing for 302.")
	}
	if problems := raw.checkShown(); len(problems) > 0 {
		return problems
	}
	if d.Path == "" || raw.Node != old.Node {
		if problems := d.moveTo(raw.Node); len(problems) > 0 {
			return problems
		}
	}
	set := store.Set{Path: d.Path}
	edit := func(name, was, typed string, value resolver.Value) {
		if typed != was && typed == "" {
			set.Remove = append(set.Remove, name)
		} else if typed != was {
			set.Props = set.Props.With(name, value)
		}
	}
	edit(resolver.PropMatch, old.Match, raw.Match, resolver.Text(raw.Match))
	edit(resolver.PropInternalRedirect, old.Internal, raw.Internal, oneOrMany(lines(raw.Internal)))
	edit(resolver.PropRedirect, old.Redirect, raw.Redirect, resolver.Text(raw.Redirect))
	edit(resolver.PropStatus, old.Status, raw.Status, resolver.Long(status))
	d.do(set)

	problems := Problems{}
	problems.add(fault(d.After, d.Path))
	if len(problems) == 0 && len(Probes(d.After, d.Path)) > 0 && !works(d.After, d.Path) {
		if rival := winner(d.After, Probes(d.After, d.Path)[0]); rival.Kind != "" {
			d.note("Sling tries %s first, so this rule may have no effect.", rival)
		}
	}
	return problems
}

// checkShown refuses the characters that the form could not show again.
func (raw Raw) checkShown() Problems {
	problems := Problems{}
	for field, text := range map[Field]string{
		FieldNode: raw.Node, FieldMatch: raw.Match, FieldRedirect: raw.Redirect, FieldInternal: strings.ReplaceAll(raw.Internal, "\n", ""),
	} {
		if strings.ContainsAny(text, "\r\n\x00") {
			problems.add(field, errControl)
		}
	}
	return problems
}

// moveTo gives the draft's node, if there is one yet, a free path in the map tree.
func (d *draft) moveTo(path string) Problems {
	root, problems := d.After.MapRoot(), Problems{}
	if path == root || !resolver.Within(path, root) {
		return refuse(FieldNode, "", "Enter a path below %s, where this environment keeps its rules.", root)
	}
	if problems.add(FieldNode, resolver.CheckPath(path)); len(problems) > 0 {
		return problems
	}
	if d.node(path) != nil {
		return refuse(FieldNode, path, "There is a node at %s already.", path)
	}
	if d.Path != "" {
		if parent, _ := resolver.Split(path); d.node(parent) == nil {
			d.do(store.Set{Path: parent})
		}
		d.do(store.Move{Path: d.Path, To: path})
	}
	d.Path = path
	return nil
}

// fault says why Sling drops or ignores the node's rule, and which field is
// to blame.
func fault(r *resolver.Resolver, path string) (Field, error) {
	rule, _ := r.Rule(path)
	node := r.Tree().Node(path)
	keyField, targetField := FieldMatch, FieldInternal
	if isNamed(node) {
		keyField = FieldNode
	}
	if node.Props().Has(resolver.PropRedirect) {
		targetField = FieldRedirect
	}
	if rule.Ignored {
		return FieldNode, errors.New("it lies below a pattern that ends in $, so Sling ignores it")
	}
	if err := resolver.CheckPattern(rule.Key); err != nil {
		if own := resolver.CheckPattern(keyPart(node)); own != nil {
			err = own // its position then counts from the start of the field
		}
		return keyField, fmt.Errorf("the pattern does not compile: %w", err)
	}
	if _, ok := errors.AsType[*resolver.PluginError](rule.Fault); ok {
		return FieldNode, rule.Fault
	}
	if rule.Fault != nil {
		return targetField, fmt.Errorf("the pattern for links does not compile: %w", rule.Fault)
	}
	for _, entry := range rule.Incoming {
		// A "$1" in the key marks a rule that is only there to make links.
		if err := entry.Check(); err != nil && !strings.Contains(rule.Key, "$1") {
			return targetField, fmt.Errorf("the target cannot be filled in: %w", err)
		}
	}
	return "", nil
}
