package client

import (
	"context"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// Visit asks the server for a visitor's URL, as the proxy in front of it would. The
// request goes to the client's own server, whatever host it names. It is made as the
// user, so that the pages which a pull sees are found.
func (c *Client) Visit(ctx context.Context, visited resolver.Request) (Response, error) {
	address := c.URL() + escapePath(visited.Path)
	if visited.Query != "" {
		address += "?" + visited.Query
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return Response{}, err
	}
	c.authorise(request)
	request.Host = strings.TrimPrefix(visited.Origin(), visited.Scheme+"://")
	request.Header.Set("X-Forwarded-Proto", visited.Scheme)
	return c.send(request)
}
