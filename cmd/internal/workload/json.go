package workload

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/waymark/waymark/resolver"
)

// AppendJSON appends a subtree whose names are plain ASCII as Sling JSON.
func AppendJSON(dst []byte, node *resolver.Node) ([]byte, error) {
	props, err := json.Marshal(node.Props())
	if err != nil {
		return nil, err
	}
	// The children go into the same object as the properties.
	dst = append(dst, bytes.TrimSuffix(props, []byte("}"))...)
	for child := range node.Children() {
		if dst[len(dst)-1] != '{' {
			dst = append(dst, ',')
		}
		dst = strconv.AppendQuote(dst, child.Name())
		dst = append(dst, ':')
		if dst, err = AppendJSON(dst, child); err != nil {
			return nil, err
		}
	}
	return append(dst, '}'), nil
}
