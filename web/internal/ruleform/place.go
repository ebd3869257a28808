package ruleform

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// write stores the rule, in the draft's node if that can hold it, and makes
// the node that holds it the draft's.
func (d *draft) write(in intent, pads int) {
	node := d.node(d.Path)
	if old, ok := read(d.After, d.Path); ok && pads == 0 && old.reach == in.reach && old.serves() && in.serves() {
		d.do(store.Set{Path: d.Path, Props: in.effect(isNamed(node))})
		return
	}
	host, match := d.findHost(in.origin), in.match(pads)
	onHost := func() bool { return match == "" && host != "" && isNamed(d.node(host)) }
	// A node's key is part of its children's, so only a leaf may change it.
	if node != nil && node.Len() == 0 && d.Path != host && !onHost() {
		parent, _ := resolver.Split(d.Path)
		if part, ok := strings.CutPrefix(in.key()+match, childKey(d.After, parent)); ok {
			d.put(d.Path, in.effect(false).With(resolver.PropMatch, resolver.Text(part)))
			return
		}
	}
	kept := d.vacate(host)
	if host == "" {
		host = d.addHost(in.origin)
	}
	if onHost() {
		d.put(host, kept.Merge(in.effect(true)))
		return
	}
	d.put(freePath(d.After, host, in.nodeName()), kept.Merge(in.effect(false)).With(resolver.PropMatch, resolver.Text(match)))
}

func (d *draft) put(path string, props resolver.Props) {
	d.Path = path
	d.do(store.Set{Path: path, Props: props, Remove: effectNames()})
}

// vacate takes the rule out of the draft's node. A node that is no longer
// needed is deleted, and its other properties are returned to go with the rule.
func (d *draft) vacate(host string) resolver.Props {
	node := d.node(d.Path)
	switch {
	case node == nil:
		return resolver.Props{}
	case node.Len() > 0 || d.Path == host:
		d.do(store.Set{Path: d.Path, Remove: effectNames()})
		return resolver.Props{}
	}
	d.do(store.Delete{Path: d.Path})
	kept := node.Props().Without(resolver.PropMatch)
	for _, name := range effectNames() {
		kept = kept.Without(name)
	}
	return kept
}

// findHost returns the node below which the origin's rules go, or "".
func (d *draft) findHost(o origin) string {
	folder := resolver.Join(d.After.MapRoot(), o.scheme)
	fits := func(path string) bool {
		return d.node(path) != nil && childKey(d.After, path) == o.key() && !hasPlaceholder(d.After, path)
	}
	for _, name := range []string{o.name(), o.host} {
		if path := resolver.Join(folder, name); fits(path) {
			return path
		}
	}
	for node := range d.node(folder).Children() {
		if match := node.Props().Text(resolver.PropMatch); strings.HasPrefix(strings.ReplaceAll(match, `\.`, "."), o.host) {
			if path := resolver.Join(folder, node.Name()); fits(path) {
				return path
			}
		}
	}
	return ""
}

// addHost creates the origin's node, and returns its path.
func (d *draft) addHost(o origin) string {
	path, props := d.newHost(o)
	d.do(store.Set{Path: path, Props: props})
	return path
}

// newHost returns a free path for the origin's node, and the properties that
// give it the right key there.
func (d *draft) newHost(o origin) (string, resolver.Props) {
	path := freePath(d.After, resolver.Join(d.After.MapRoot(), o.scheme), o.name())
	if _, name := resolver.Split(path); name != o.name() {
		return path, resolver.Props{}.With(resolver.PropMatch, resolver.Text(o.name()))
	}
	return path, resolver.Props{}
}

// renameHost takes all of a host's rules along to its new origin, unless that
// has rules of its own.
func (d *draft) renameHost(old, to origin) {
	from := d.findHost(old)
	if from == "" || !resolver.Within(d.Path, from) || d.findHost(to) != "" {
		return
	}
	path, props := d.newHost(to)
	if folder, _ := resolver.Split(path); d.node(folder) == nil {
		d.do(store.Set{Path: folder})
	}
	if d.Path != from && d.node(from).Len() > 1 || d.Path == from && d.node(from).Len() > 0 {
		d.note("The other rules of %s move to %s too.", old, to)
	}
	d.do(store.Move{Path: from, To: path}, store.Set{Path: path, Props: props, Remove: []string{resolver.PropMatch}})
	d.Path = path + d.Path[len(from):]
}

func freePath(r *resolver.Resolver, parent, name string) string {
	path := resolver.Join(parent, name)
	for n := 2; r.Tree().Node(path) != nil; n++ {
		path = resolver.Join(parent, name+"-"+strconv.Itoa(n))
	}
	return path
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// nodeName returns a name that every repository takes. It does not steer URLs.
func (r reach) nodeName() string {
	const longest = 60
	name := notInName.ReplaceAllString(strings.ToLower(r.path), "-")
	switch r.path {
	case "":
		return catchAllName
	case "/":
		return "home"
	}
	return cmp.Or(strings.Trim(name[:min(len(name), longest)], "-"), "rule")
}
