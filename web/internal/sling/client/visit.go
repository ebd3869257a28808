package client

import (
	"context"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// peekBytes is enough for an error page, and spares the download of a large file.
const peekBytes = 64 << 10

// Visit asks the server for a visitor's URL, as the proxy in front of it would. The
// request goes to the client's own server, whatever host it names. It is made as the
// user, so that the pages which a pull sees are found.
func (c *Client) Visit(ctx context.Context, visited resolver.Request) (Response, error) {
	request, err := c.visitorRequest(ctx, visited)
	if err != nil {
		return Response{}, err
	}
	return c.send(request)
}

// Peek is [Client.Visit], except that it reads only the beginning of the body.
func (c *Client) Peek(ctx context.Context, visited resolver.Request) (Response, error) {
	request, err := c.visitorRequest(ctx, visited)
	if err != nil {
		return Response{}, err
	}
	return c.sendReading(request, peekBytes)
}

func (c *Client) visitorRequest(ctx context.Context, visited resolver.Request) (*http.Request, error) {
	address := c.URL() + escapePath("/"+strings.TrimPrefix(visited.Path, "/"))
	if visited.Query != "" || visited.ForceQuery {
		address += "?" + visited.Query
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	c.authorise(request)
	request.Host = strings.TrimPrefix(visited.Origin(), visited.Scheme+"://")
	request.Header.Set("X-Forwarded-Proto", visited.Scheme)
	return request, nil
}
