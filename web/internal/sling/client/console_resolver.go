package client

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
)

// ResolverVersion returns the version of the server's resource resolver, or [ErrNoConsole].
func (c *Client) ResolverVersion(ctx context.Context) (string, error) {
	response, err := c.Get(ctx, "/system/console/bundles/org.apache.sling.resourceresolver.json")
	if err != nil {
		return "", err
	}
	var bundles struct{ Data []struct{ Version string } }
	if response.Status != http.StatusOK || json.Unmarshal(response.Body, &bundles) != nil || len(bundles.Data) != 1 {
		return "", ErrNoConsole
	}
	return bundles.Data[0].Version, nil
}

// ConsoleResolve returns the Felix console's description of what a URL resolves to, or
// [ErrNoConsole]. The console does not percent-decode the URL.
func (c *Client) ConsoleResolve(ctx context.Context, address string) (string, error) {
	return c.testResolver(ctx, "Resolve", address)
}

// ConsoleMap returns the Felix console's description of the links to a path, or [ErrNoConsole].
func (c *Client) ConsoleMap(ctx context.Context, path string) (string, error) {
	return c.testResolver(ctx, "Map", path)
}

// testResolver fills in the console's form, whose answer is a parameter of its redirect.
func (c *Client) testResolver(ctx context.Context, button, text string) (string, error) {
	fields := []Field{{"plugin.test", text}, {"plugin.submit", button}}
	response, err := c.postWithToken(ctx, "/system/console/jcrresolver", fields, "")
	if err != nil {
		return "", err
	}
	location, err := url.Parse(response.Header.Get("Location"))
	if err != nil || !location.Query().Has("msg") {
		return "", ErrNoConsole
	}
	return location.Query().Get("msg"), nil
}
