package compare

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
)

const (
	jsonEnding = ".1.json"
	// maxLookalikes is how many pages that look like the expected one are read, to rule them out.
	maxLookalikes = 8
)

// compareJSON tells without the console which page the server finds. It asks for
// the URL as JSON, and compares that with the JSON of the page that Waymark finds.
func (a *asker) compareJSON(
	ctx context.Context, request resolver.Request, result resolver.Result, plain client.Response,
) (Comparison, error) {
	want := pageText(result)
	unnamed := unchecked(want, responseText(plain), noteUnnamed)
	asJSON, ok := a.jsonForm(request, result)
	if !ok {
		return unnamed, nil
	}
	response, err := a.client.Visit(ctx, asJSON)
	if err != nil {
		return Comparison{}, err
	}
	isMissing := response.Status == http.StatusNotFound
	if result.Kind == resolver.Missing && isMissing && plain.Status == http.StatusNotFound {
		return Comparison{Agreement: Agrees, Waymark: want, Server: missingWord}, nil
	}
	if saysMissing(response) && result.Kind == resolver.Found {
		return newComparison(want, missingWord), nil
	}
	shown, err := resolver.ParseTree(response.Body)
	hasJSON := response.Status == http.StatusOK && err == nil
	if result.Kind == resolver.Missing {
		if hasJSON {
			return newComparison(want, foundWord+"a page"), nil
		}
		return unnamed, nil
	}

	page, err := a.read(ctx, result.Path)
	switch {
	case err != nil:
		return Comparison{}, err
	case isMissing && plain.Status == http.StatusNotFound:
		return newComparison(want, missingWord), nil
	case !hasJSON:
		return unnamed, nil
	case !sameNode(shown.Root(), page):
		return newComparison(want, foundWord+"another page"), nil
	}
	isUnique, err := a.isUnique(ctx, result.Path, page)
	if err != nil || !isUnique {
		return unnamed, err
	}
	return newComparison(want, want), nil
}

// jsonForm returns a request for JSON that goes the same way as another, if there is one.
func (a *asker) jsonForm(request resolver.Request, result resolver.Result) (resolver.Request, bool) {
	lastSegment := strings.LastIndexByte(request.Path, '/') + 1
	name, _, _ := strings.Cut(request.Path[lastSegment:], ".")
	stems := []string{
		strings.TrimSuffix(request.Path, result.PathInfo),
		strings.TrimSuffix(request.Path, ".html"),
		request.Path[:lastSegment] + name,
	}
	for _, stem := range stems {
		form := request
		form.Path = stem + jsonEnding
		other, err := a.site.Resolve(form)
		if err != nil || other.Kind != result.Kind || other.Source != result.Source {
			continue
		}
		isSamePage := other.Path == result.Path && other.PathInfo == jsonEnding && client.CanAsk(result.Path)
		isNode := a.site.Tree().Node(result.Path) != nil
		if result.Kind == resolver.Missing || (isSamePage && isNode) {
			return form, true
		}
	}
	return resolver.Request{}, false
}

// read returns a node as its JSON form shows it, or nil if the server has none.
func (a *asker) read(ctx context.Context, path string) (*resolver.Node, error) {
	node, err := a.client.Read(ctx, path, 1)
	if errors.Is(err, client.ErrNotFound) {
		return nil, nil
	}
	return node, err
}

// isUnique reports whether the JSON of the page at path tells it from the other pages.
func (a *asker) isUnique(ctx context.Context, path string, page *resolver.Node) (bool, error) {
	lookalikes := a.lookalikes()[appearanceOf(a.site.Tree().Node(path))]
	if len(lookalikes) > maxLookalikes {
		return false, nil
	}
	for _, other := range lookalikes {
		if other == path || !client.CanAsk(other) {
			continue
		}
		node, err := a.read(ctx, other)
		if err != nil || sameNode(page, node) {
			return false, err
		}
	}
	return true, nil
}

// An appearance is what Waymark knows of a node's JSON, which does not hold the node's name.
type appearance struct {
	props, content resolver.Props
	children       string
}

func appearanceOf(node *resolver.Node) appearance {
	var children strings.Builder
	for child := range node.Children() {
		children.WriteString(child.Name() + "/")
	}
	return appearance{node.Props(), node.Child(resolver.ContentNode).Props(), children.String()}
}

func indexByAppearance(tree *resolver.Tree) map[appearance][]string {
	paths := map[appearance][]string{}
	for path, node := range tree.Walk("/") {
		key := appearanceOf(node)
		paths[key] = append(paths[key], path)
	}
	return paths
}

func sameNode(a, b *resolver.Node) bool {
	if b == nil {
		return false
	}
	for child := range a.Children() {
		if !sameNode(child, b.Child(child.Name())) {
			return false
		}
	}
	return a.Props() == b.Props() && a.Len() == b.Len()
}
