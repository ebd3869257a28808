// Package compare asks a running server about URLs, and holds its answers against Waymark's.
package compare

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// Ask compares the answers for each request, and returns them in the same order.
func Ask(
	ctx context.Context, c *client.Client, site *resolver.Resolver, requests []resolver.Request,
) ([]Comparison, error) {
	comparisons := make([]Comparison, len(requests))
	err := client.Each(ctx, len(requests), func(ctx context.Context, i int) (err error) {
		comparisons[i], err = askOne(ctx, c, site, requests[i])
		comparisons[i].URL = requests[i].URL()
		return err
	})
	return comparisons, err
}

func askOne(
	ctx context.Context, c *client.Client, site *resolver.Resolver, request resolver.Request,
) (Comparison, error) {
	result, err := site.Resolve(request)
	if err != nil {
		return Comparison{Agreement: Unchecked, Waymark: err.Error()}, nil
	}
	if result.Kind != resolver.Redirect {
		return askForPage(ctx, c, site, request, result)
	}
	location, err := site.Location(result, request)
	if err != nil {
		return Comparison{Agreement: Unchecked, Waymark: err.Error()}, nil
	}
	response, err := c.Visit(ctx, request)
	if err != nil {
		return Comparison{}, err
	}
	return newComparison(redirectText(result.Status, location), responseText(response)), nil
}

// askForPage checks a URL that Waymark does not redirect. A response does not name its
// page, so this also asks for the URL as JSON, and compares that with the page's own.
func askForPage(
	ctx context.Context, c *client.Client, site *resolver.Resolver, request resolver.Request, result resolver.Result,
) (Comparison, error) {
	want := string(result.Kind) + " " + result.Path
	response, err := c.Visit(ctx, request)
	if err != nil {
		return Comparison{}, err
	}
	location := response.Header.Get("Location")
	// A page that is asked for with no extension is sent to a final slash by its renderer.
	addsSlash := result.Kind == resolver.Found && path.Ext(request.Path) == "" && strings.HasSuffix(location, "/")
	if location != "" && !addsSlash {
		return newComparison(want, responseText(response)), nil
	}

	asJSON := request
	asJSON.Path = strings.TrimSuffix(request.Path, ".html") + ".1.json"
	sameResult, err := site.Resolve(asJSON)
	isSame := err == nil && sameResult.Kind == result.Kind
	if result.Kind == resolver.Found {
		isSamePage := sameResult.Path == result.Path && sameResult.PathInfo == ".1.json"
		isSame = isSame && isSamePage && client.CanAsk(result.Path)
	}
	if !isSame {
		return Comparison{Agreement: Unchecked, Waymark: want, Server: responseText(response)}, nil
	}
	if response, err = c.Visit(ctx, asJSON); err != nil {
		return Comparison{}, err
	}
	got, err := nameThePage(ctx, c, result, response)
	return newComparison(want, got), err
}

// nameThePage puts a JSON response into words, which are the result's if it shows the same node.
func nameThePage(
	ctx context.Context, c *client.Client, result resolver.Result, response client.Response,
) (string, error) {
	switch {
	case response.Status == http.StatusNotFound && result.Kind == resolver.Missing:
		return "missing " + result.Path, nil
	case response.Status != http.StatusOK:
		return responseText(response), nil
	case result.Kind != resolver.Found:
		return "found a page", nil
	}
	shown, err := resolver.ParseTree(response.Body)
	if err != nil {
		return "found something that is not Sling's JSON", nil
	}
	page, err := c.Read(ctx, result.Path, 1)
	if err != nil && !errors.Is(err, client.ErrNotFound) {
		return "", err
	}
	if page == nil || !sameNode(shown.Root(), page) {
		return "found another page", nil
	}
	return "found " + result.Path, nil
}

func sameNode(a, b *resolver.Node) bool {
	for child := range a.Children() {
		if !sameNode(child, b.Child(child.Name())) {
			return false
		}
	}
	return a.Props() == b.Props() && a.Len() == b.Len()
}

func newComparison(waymark, server string) Comparison {
	if waymark == server {
		return Comparison{Agreement: Agrees, Waymark: waymark, Server: server}
	}
	return Comparison{Agreement: Differs, Waymark: waymark, Server: server}
}

func redirectText(status int, location string) string {
	return fmt.Sprintf("redirect %d %s", status, location)
}

func responseText(response client.Response) string {
	if location := response.Header.Get("Location"); location != "" {
		return redirectText(response.Status, location)
	}
	return fmt.Sprintf("status %d", response.Status)
}
