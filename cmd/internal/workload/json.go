package workload

import (
	"encoding/json"
	"strconv"

	"github.com/waymark/waymark/resolver"
)

// AppendJSON appends a subtree whose names are plain ASCII as Sling JSON.
func AppendJSON(dst []byte, node *resolver.Node) ([]byte, error) {
	props, err := json.Marshal(node.Props())
	dst = append(dst, props[:max(len(props)-1, 0)]...)
	for child := range node.Children() {
		if err != nil {
			return nil, err
		}
		if dst[len(dst)-1] != '{' {
			dst = append(dst, ',')
		}
		dst, err = AppendJSON(append(strconv.AppendQuote(dst, child.Name()), ':'), child)
	}
	return append(dst, '}'), err
}
