package main

import (
	"context"
	"net/url"

	"github.com/waymark/waymark/cmd/internal/demo"
	"github.com/waymark/waymark/resolver"
)

// loadDemo writes the demo's pages and rules, unless an earlier start has.
func (s *server) loadDemo(ctx context.Context) error {
	if s.get(ctx, "/content/acme/.json") == nil {
		return nil
	}
	tree, err := demo.Tree()
	if err != nil {
		return err
	}
	// Only an ordered folder keeps rules in the order in which they are written.
	folders := url.Values{
		"/etc/map/jcr:primaryType":      {"sling:OrderedFolder"},
		"/etc/map/http/jcr:primaryType": {"sling:OrderedFolder"},
	}
	if err := s.post(ctx, "/etc/map", folders); err != nil {
		return err
	}
	for _, root := range []string{"/etc/map", "/content"} {
		content, err := appendJSON(nil, tree.Node(root))
		if err != nil {
			return err
		}
		form := url.Values{
			":operation": {"import"}, ":contentType": {"json"}, ":content": {string(content)}, "_charset_": {"utf-8"},
		}
		if err := s.post(ctx, root, form); err != nil {
			return err
		}
	}
	return nil
}

// appendJSON writes a subtree as Sling JSON, giving each node the type that it would have in AEM.
func appendJSON(text []byte, node *resolver.Node) ([]byte, error) {
	props, err := node.Props().With(resolver.PropPrimaryType, resolver.Text(nodeType(node))).MarshalJSON()
	if err != nil {
		return nil, err
	}
	text = append(text, props[:len(props)-len("}")]...)
	for child := range node.Children() {
		name, err := resolver.Text(child.Name()).MarshalJSON()
		if err != nil {
			return nil, err
		}
		text = append(text, ","+string(name)+":"...)
		if text, err = appendJSON(text, child); err != nil {
			return nil, err
		}
	}
	return append(text, '}'), nil
}

func nodeType(node *resolver.Node) string {
	switch {
	case node.Name() == resolver.ContentNode:
		return "cq:PageContent"
	case node.Child(resolver.ContentNode) != nil && node.Props().IsEmpty():
		return "cq:Page"
	default:
		return "sling:OrderedFolder"
	}
}
