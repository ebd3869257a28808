package compare

import (
	"context"
	"errors"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// resolveInConsole returns the console's answer in the words of a [Comparison], or "" if it has none.
func (a *asker) resolveInConsole(ctx context.Context, request resolver.Request) (string, error) {
	// The console takes the path decoded, and would cut it at these.
	if !a.hasConsole || strings.ContainsAny(request.Path, "?#") {
		return "", nil
	}
	message, err := a.client.ConsoleResolve(ctx, request.Origin()+request.Path)
	if errors.Is(err, client.ErrNoConsole) {
		return "", nil
	}
	return readResource(message), err
}

// readResource reads a description such as "JcrNodeResource, type=cq:Page, superType=null, path=/content/a".
func readResource(message string) string {
	class, _, _ := strings.Cut(message, ",")
	_, path, hasPath := strings.Cut(message, ", path=")
	path, _, _ = strings.Cut(path, ", resource=[") // A wrapper goes on with the resource that it wraps.
	switch {
	case !hasPath || class == "RedirectResource" || strings.HasPrefix(class, "Test Failure"):
		return ""
	case class == "NonExistingResource":
		return pageText(resolver.Result{Kind: resolver.Missing, Path: path})
	case class == "StarResource":
		return pageText(resolver.Result{Kind: resolver.Star, Path: path})
	default:
		return pageText(resolver.Result{Kind: resolver.Found, Path: path})
	}
}

// askLink compares the best links to a path.
func (a *asker) askLink(ctx context.Context, path string) (Comparison, error) {
	want, err := a.site.Link(path, resolver.Request{})
	if err != nil {
		return unchecked(err.Error(), "", noteNoAnswer), nil
	}
	message, err := a.client.ConsoleMap(ctx, path)
	if errors.Is(err, client.ErrNoConsole) || strings.HasPrefix(message, "Test Failure") {
		return unchecked(want, message, "The Felix console gives no link for this path."), nil
	}
	// Several links read "Primary: /a.html. Other candidates: /content/a.html.", and a lone one is bare.
	best, _, _ := strings.Cut(strings.TrimPrefix(message, "Primary: "), ". Other candidates: ")
	return newComparison(want, best), err
}
