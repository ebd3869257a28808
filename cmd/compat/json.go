package main

import (
	"encoding/json"
	"fmt"
	"regexp"
)

// A leaf is a string, number, boolean or null in a JSON document.
type leaf struct {
	path  string // such as .users[0].name
	value any
}

var listIndex = regexp.MustCompile(`\[\d+\]`)

// field returns the path without its positions in lists.
func (l leaf) field() string { return listIndex.ReplaceAllString(l.path, "[]") }

func leavesOf(document []byte) ([]leaf, error) {
	var root any
	if err := json.Unmarshal(document, &root); err != nil {
		return nil, fmt.Errorf("%w in %.200q", err, document)
	}
	return appendLeaves(nil, "", root), nil
}

func appendLeaves(leaves []leaf, path string, value any) []leaf {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			leaves = appendLeaves(leaves, path+"."+key, member)
		}
	case []any:
		for i, item := range value {
			leaves = appendLeaves(leaves, fmt.Sprintf("%s[%d]", path, i), item)
		}
	default:
		leaves = append(leaves, leaf{path, value})
	}
	return leaves
}
