package resolver

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// ParseTree reads a tree from plain JSON, as Sling renders it: an object is a
// node, the outermost being the root, and anything else is a property. Children
// keep their order, and a null is skipped.
func ParseTree(data []byte) (*Tree, error) {
	if !utf8.Valid(data) {
		return nil, errors.New("the tree is not UTF-8: save it in that encoding")
	}
	var root json.RawMessage
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\uFEFF")), &root); err != nil {
		return nil, fmt.Errorf("the tree is not JSON: %w", err)
	}
	if root[0] != '{' {
		return nil, errors.New("a tree is a JSON object, which stands for the root node")
	}
	editor := new(Tree).Edit()
	if err := parseNode(editor, "/", root); err != nil {
		return nil, err
	}
	return editor.Commit(), nil
}

// parseNode adds a valid JSON object to the tree, as the node at path.
func parseNode(editor *Editor, path string, object []byte) error {
	// This checks the path before going deeper. A name may come twice, so the
	// node may have properties already.
	if err := editor.Put(path, editor.Node(path).Props()); err != nil {
		return err
	}
	values := map[string]Value{}
	decoder := json.NewDecoder(bytes.NewReader(object))
	if _, err := decoder.Token(); err != nil { // the opening brace
		return err
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil {
			return err
		}
		name, _ := key.(string)
		switch {
		case name == "" || strings.Contains(name, "/"):
			return fmt.Errorf("%.80q in %s cannot be a name: use one segment of a path, and nest objects", name, path)
		case raw[0] == '{':
			if err := parseNode(editor, Join(path, name), raw); err != nil {
				return err
			}
		case string(raw) != "null":
			var value Value
			if err := value.UnmarshalJSON(raw); err != nil {
				return fmt.Errorf("%.80q in %s: %w", name, path, err)
			}
			values[name] = value
		}
	}
	return editor.Put(path, editor.Node(path).Props().Merge(NewProps(values)))
}
