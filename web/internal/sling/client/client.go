// Package client speaks HTTP to a running Sling or AEM server.
//
// Sling resolves every request, including these, so an alias or a rule can send
// one to another node. The methods ask in the ways that are safe from that. The
// client follows no redirect, so credentials reach no other host, and it puts
// them into no error.
package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"
)

const (
	// MaxRequests is how many requests a client has under way at once. More wait their turn.
	MaxRequests = 8

	requestTimeout = time.Minute
	maxAnswerBytes = 256 << 20
)

// Credentials are a user's name and password, or else a bearer token.
type Credentials struct{ User, Password, Token string }

// String keeps the secrets out of anything that is printed.
func (Credentials) String() string { return "credentials" }

// GoString does the same for the verb %#v.
func (c Credentials) GoString() string { return c.String() }

// CredentialsFrom reads the variables WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD, or WAYMARK_SLING_TOKEN.
func CredentialsFrom(getenv func(string) string) (Credentials, error) {
	c := Credentials{
		User:     getenv("WAYMARK_SLING_USER"),
		Password: getenv("WAYMARK_SLING_PASSWORD"),
		Token:    strings.TrimSpace(getenv("WAYMARK_SLING_TOKEN")),
	}
	switch {
	case c.Token != "" && c.User != "":
		return Credentials{}, errors.New("both WAYMARK_SLING_TOKEN and WAYMARK_SLING_USER are set: choose one")
	case c.User != "" && c.Password == "":
		return Credentials{}, errors.New("WAYMARK_SLING_USER is set without WAYMARK_SLING_PASSWORD: set that too")
	case c.User == "" && c.Password != "":
		return Credentials{}, errors.New("WAYMARK_SLING_PASSWORD is set without WAYMARK_SLING_USER: set that too")
	}
	return c, nil
}

// A Client talks to one server. It is safe for concurrent use.
type Client struct {
	base        url.URL
	credentials Credentials
	transport   *http.Transport
}

// New returns a client for a URL such as https://publish.example.com:4503. It sends nothing yet.
func New(server string, credentials Credentials) (*Client, error) {
	if strings.Contains(server, "@") {
		return nil, errors.New("the server's URL holds a user name: give it in WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD instead")
	}
	base, err := url.Parse(strings.TrimSpace(server))
	if err != nil || base.Hostname() == "" || (base.Scheme != "http" && base.Scheme != "https") {
		// The text is not quoted, since it may be a secret that was put in the wrong place.
		return nil, errors.New("the server's URL cannot be read: write it like https://publish.example.com:4503")
	}
	origin := url.URL{Scheme: base.Scheme, Host: strings.ToLower(base.Host)}
	if strings.Trim(base.Path, "/") != "" || base.RawQuery != "" || base.Fragment != "" {
		return nil, fmt.Errorf("the server's URL has more than a host: write it as %s", &origin)
	}
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.Proxy = nil // A proxy would route by the Host header, which names a visitor's site.
	transport.ForceAttemptHTTP2 = false
	transport.MaxConnsPerHost = MaxRequests
	transport.MaxIdleConnsPerHost = MaxRequests
	return &Client{base: origin, credentials: credentials, transport: transport}, nil
}

// String keeps the credentials out of anything that is printed.
func (c *Client) String() string { return c.URL() }

// URL returns the server's scheme, host and port.
func (c *Client) URL() string { return c.base.String() }

// Close ends the idle connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// SendsSecretsInClear reports whether credentials travel over plain http to another machine.
func (c *Client) SendsSecretsInClear() bool {
	address, _ := netip.ParseAddr(c.base.Hostname()) // A name gives the zero address.
	isLoopback := address.IsLoopback() || c.base.Hostname() == "localhost"
	return c.base.Scheme == "http" && !isLoopback && c.credentials != Credentials{}
}

// A Response is an answer that has been read whole.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// Get asks, as the user, for a path that is percent-encoded already. Any status is an answer.
func (c *Client) Get(ctx context.Context, escapedPath string) (Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.URL()+escapedPath, nil)
	if err != nil {
		return Response{}, err
	}
	c.authorise(request)
	return c.send(request)
}

// authorise sends the credentials unasked, since Sling answers 404, and not 401,
// for what an anonymous user may not read.
func (c *Client) authorise(request *http.Request) {
	switch {
	case c.credentials.Token != "":
		request.Header.Set("Authorization", "Bearer "+c.credentials.Token)
	case c.credentials.User != "":
		request.SetBasicAuth(c.credentials.User, c.credentials.Password)
	}
}

func (c *Client) send(request *http.Request) (Response, error) {
	response, err := c.sendReading(request, maxAnswerBytes+1)
	if len(response.Body) > maxAnswerBytes {
		return Response{}, fmt.Errorf("the answer to %s is larger than %d MiB", request.URL.Path, maxAnswerBytes>>20)
	}
	return response, err
}

// sendReading sends a request, and reads at most limit bytes of the answer's body.
func (c *Client) sendReading(request *http.Request, limit int64) (Response, error) {
	ctx, cancel := context.WithTimeout(request.Context(), requestTimeout)
	defer cancel()
	// Sling's referrer filter holds back the writes of whatever looks like a browser.
	request.Header.Set("User-Agent", "Waymark")
	response, err := c.transport.RoundTrip(request.WithContext(ctx))
	if err != nil {
		return Response{}, fmt.Errorf("%s does not answer: %w", c.URL(), err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, limit))
	if err != nil {
		return Response{}, fmt.Errorf("the answer of %s was cut off: %w", c.URL(), err)
	}
	return Response{response.StatusCode, response.Header, body}, nil
}

// ErrUnauthenticated says that the server does not accept the credentials.
var ErrUnauthenticated = errors.New("the server refuses the credentials: check WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD, or WAYMARK_SLING_TOKEN")

// unexpectedStatus explains an answer that a request for a path should not get.
func unexpectedStatus(path string, response Response) error {
	switch {
	case response.Status == http.StatusUnauthorized:
		return ErrUnauthenticated
	case response.Status == http.StatusForbidden:
		return fmt.Errorf("the server forbids the request for %s: give its user the right", path)
	case response.Header.Get("Location") != "":
		return fmt.Errorf("the server redirects the request for %s (status %d): use an address that none of its rules matches, and that needs no sign-in page", path, response.Status)
	default:
		return fmt.Errorf("the server answers the request for %s with status %d", path, response.Status)
	}
}
