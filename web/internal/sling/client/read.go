package client

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// The errors of [Client.Read] that a caller can act on.
var (
	// ErrNotFound also stands for a node that the user may not read: Sling does not tell them apart.
	ErrNotFound = errors.New("it does not exist on the server, or the user may not read it")
	// ErrTooMany says that the levels hold more nodes than Sling renders at once. One level never does.
	ErrTooMany = errors.New("it has too many nodes to read at once")
)

// unaskable matches a path that Sling would refuse or read as another: one with
// a percent sign, a backslash, path parameters or what looks like a mangled prefix.
var unaskable = regexp.MustCompile(`[%\\;]|/_[^/_]+_`)

// CanAsk reports whether a node can be read by its own path. One that cannot still
// shows in the answer for an ancestor, and can be written by a field's name.
func CanAsk(path string) bool { return !unaskable.MatchString(path) }

// Read returns exactly the node at path, with that many levels below it. The nodes of
// the last level come with their properties and without their children.
func (c *Client) Read(ctx context.Context, path string, levels int) (*resolver.Node, error) {
	if !CanAsk(path) {
		return nil, fmt.Errorf("the server cannot be asked for %s, because of a character in its name", path)
	}
	// Without the slash before the selector, a sibling, an alias or a vanity path could answer.
	response, err := c.Get(ctx, fmt.Sprintf("%s/.%d.json", escapePath(strings.TrimSuffix(path, "/")), levels))
	if err != nil {
		return nil, err
	}
	switch response.Status {
	case http.StatusOK:
		tree, err := resolver.ParseTree(response.Body)
		if err != nil {
			return nil, fmt.Errorf("the server's answer for %s is not Sling's JSON: check that the URL is Sling's own, and not a cache's or a sign-in page's", path)
		}
		return tree.Root(), nil
	case http.StatusNotFound:
		return nil, fmt.Errorf("%s: %w", path, ErrNotFound)
	case http.StatusMultipleChoices:
		return nil, fmt.Errorf("%s: %w", path, ErrTooMany)
	default:
		return nil, unexpectedStatus(path, response)
	}
}

func escapePath(path string) string { return (&url.URL{Path: path}).EscapedPath() }

// CheckAddress fails if a rule on the server answers the client's requests with
// some other node, which nothing in a single answer would show.
func (c *Client) CheckAddress(ctx context.Context) error {
	_, err := c.Read(ctx, "/content/"+rand.Text(), 0)
	switch {
	case err == nil:
		return fmt.Errorf("%s answers even for a node that does not exist: use an address that none of its rules matches", c.URL())
	case errors.Is(err, ErrNotFound):
		return nil
	default:
		return err
	}
}

// User returns the name under which the server knows the client, which is
// "anonymous" without credentials. If the server does not say, it is the name
// that the client signs in with.
func (c *Client) User(ctx context.Context) (string, error) {
	response, err := c.Get(ctx, "/system/sling/info.sessionInfo.json")
	if err != nil {
		return "", err
	}
	if response.Status == http.StatusUnauthorized {
		return "", ErrUnauthenticated
	}
	var session struct{ UserID string }
	if response.Status != http.StatusOK || json.Unmarshal(response.Body, &session) != nil {
		return c.credentials.User, nil
	}
	return session.UserID, nil
}
