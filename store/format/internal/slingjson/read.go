// Package slingjson reads the JSON of Sling's content loader: an object is a
// node, anything else is a property, and the order of the keys is the order of
// the children.
package slingjson

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/jsonscan"
	"github.com/waymark/waymark/store/format/internal/text"
)

// The keys by which a file lists children in an array.
const (
	orderedKey = "SLING:ordered"
	nameKey    = "SLING:name"
)

// Read returns the node that a file describes, with all below it.
func Read(data []byte) (*resolver.Node, []text.Warning, error) {
	file, err := decode(data)
	if err != nil {
		return nil, nil, err
	}
	r := reader{Scanner: jsonscan.New(file), tree: new(resolver.Tree).Edit()}
	if err := r.node("/", 0, r.Document); err != nil {
		return nil, nil, err
	}
	return r.tree.Commit().Root(), file.Warnings, nil
}

// decode heeds a first word such as "#ISO-8859-1", and blanks it out.
func decode(data []byte) (*text.File, error) {
	var charset string
	if rest, ok := bytes.CutPrefix(data, []byte("#")); ok {
		charset = string(rest[:max(bytes.IndexFunc(rest, unicode.IsSpace), 0)])
	}
	file, err := text.Decode(data, charset)
	if err == nil && strings.HasPrefix(file.Text, "#") {
		end := max(strings.IndexFunc(file.Text, unicode.IsSpace), 0)
		file.Text = strings.Repeat(" ", end) + file.Text[end:]
	}
	return file, err
}

type reader struct {
	*jsonscan.Scanner
	tree *resolver.Editor
}

// node reads the object whose members come from members. Its properties are
// put last, since they may follow its children.
func (r *reader) node(path string, offset int, members func(jsonscan.Member) error) error {
	values := map[string]resolver.Value{}
	err := members(func(key string, offset int) error {
		switch {
		case isIgnored(key):
			return r.Skip()
		case key == orderedKey:
			return r.Array(func() error { return r.orderedChild(path, offset) })
		case r.Peek() == '{':
			return r.child(path, key, offset)
		}
		return r.property(values, key, offset)
	})
	if err != nil {
		return err
	}
	if err := r.tree.Put(path, resolver.NewProps(values)); err != nil {
		return r.Errorf(offset, "%v", err)
	}
	return nil
}

func isIgnored(key string) bool {
	switch key {
	case "jcr:uuid", "jcr:created", "jcr:baseVersion", "jcr:predecessors", "jcr:successors", "jcr:checkedOut",
		"security:acl", "security:principals", nameKey:
		return true
	}
	return false
}

func (r *reader) child(parent, name string, offset int) error {
	if err := r.checkName(name, offset); err != nil {
		return err
	}
	path := resolver.Join(parent, name)
	if len(path) > resolver.MaxPathLength {
		return r.Errorf(offset, "%v", resolver.CheckPath(path))
	}
	if r.tree.Node(path) != nil {
		r.Warnf(offset, "The node %q is given twice, and this one replaces the first.", name)
		if err := r.tree.Delete(path); err != nil {
			return err
		}
	}
	return r.node(path, offset, r.Object)
}

// orderedChild reads an item of an ordered array. Its name may come after its
// children, so a copy of the scanner looks ahead for it.
func (r *reader) orderedChild(parent string, offset int) error {
	var name resolver.Value
	ahead := *r.Scanner
	err := ahead.Object(func(key string, at int) (err error) {
		if key != nameKey {
			return ahead.Skip()
		}
		offset = at
		name, _, err = ahead.Property(key)
		return err
	})
	if err != nil {
		return err
	}
	if len(name.Items) != 1 {
		return r.Errorf(offset, "each item of %s needs one %s", orderedKey, nameKey)
	}
	return r.child(parent, name.Items[0], offset)
}

func (r *reader) property(values map[string]resolver.Value, key string, offset int) error {
	value, ok, err := r.Property(key)
	if err != nil || !ok {
		return err
	}
	name, declared, typed := cutType(key)
	if typed {
		value.Type = declared
	}
	if _, twice := values[name]; twice {
		r.Warnf(offset, "The property %q is given twice, and this one replaces the first.", name)
	}
	values[name] = value
	return r.checkName(name, offset)
}

// cutType takes off a prefix that gives the property's type.
func cutType(key string) (name string, t resolver.Type, ok bool) {
	rest, isJCR := strings.CutPrefix(key, "jcr:")
	if prefix, name, found := strings.Cut(rest, ":"); isJCR && found {
		switch prefix {
		case "reference":
			return name, resolver.TypeReference, true
		case "path":
			return name, resolver.TypePath, true
		case "name":
			return name, resolver.TypeName, true
		case "uri":
			return name, resolver.TypeURI, true
		}
	}
	return key, t, false
}

func (r *reader) checkName(name string, offset int) error {
	switch {
	case strings.Contains(name, "/"):
		return r.Errorf(offset, "the name %.80q holds a slash: nest one object for each level, or put a pattern in sling:match", name)
	case name == "" || name == "." || name == "..":
		return r.Errorf(offset, "%q cannot be the name of a node or a property", name)
	}
	return nil
}
