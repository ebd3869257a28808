// Package remote puts the command line's questions and imports to a running
// server, through the JSON API.
package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/api"
)

// requestTimeout is long enough for the largest import.
const requestTimeout = 10 * time.Minute

// A Server is one environment of a running Waymark.
type Server struct {
	base               *url.URL
	token, environment string
	client             *http.Client
}

// New returns the server at an address, with the token in WAYMARK_TOKEN.
func New(address, environment string) (*Server, error) {
	base, err := url.Parse(address)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return nil, fmt.Errorf("--server takes a URL such as http://127.0.0.1:8080, not %q", address)
	}
	token := strings.TrimSpace(os.Getenv("WAYMARK_TOKEN"))
	if token == "" {
		return nil, errors.New("--server needs an API token in WAYMARK_TOKEN: make one with waymark token add")
	}
	return &Server{base: base, token: token, environment: environment, client: &http.Client{
		Timeout: requestTimeout,
		// The token goes to the address that was named, and to no other.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Resolve asks where a URL leads.
func (s *Server) Resolve(ctx context.Context, address string, header resolver.Header, trace bool) (api.ResolveAnswer, error) {
	answer := api.ResolveAnswer{URL: address}
	err := s.ask(ctx, "resolve", url.Values{"url": {address}, "header": header.Lines()}, trace, &answer, &answer.Error)
	return answer, err
}

// Map asks for the links to a path.
func (s *Server) Map(ctx context.Context, path, request string, header resolver.Header, trace bool) (api.MapAnswer, error) {
	answer := api.MapAnswer{Path: path}
	err := s.ask(ctx, "map", url.Values{"path": {path}, "request": {request}, "header": header.Lines()}, trace, &answer, &answer.Error)
	return answer, err
}

// ask puts a fault of the question itself in failure, so that the rest go on.
func (s *Server) ask(ctx context.Context, route string, query url.Values, trace bool, answer any, failure *string) error {
	query.Set("env", s.environment)
	query.Set("trace", strconv.FormatBool(trace))
	request, err := s.request(ctx, http.MethodGet, route, query, nil)
	if err != nil {
		return err
	}
	err = s.do(request, answer)
	if p, ok := errors.AsType[*problem](err); ok && p.Status == http.StatusUnprocessableEntity {
		*failure = p.Detail
		return nil
	}
	return err
}

func (s *Server) request(ctx context.Context, method, route string, query url.Values, body io.Reader) (*http.Request, error) {
	address := s.base.JoinPath("api/v1", route)
	address.RawQuery = query.Encode()
	request, err := http.NewRequestWithContext(ctx, method, address.String(), body)
	if err == nil {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	return request, err
}

// A problem is the server's refusal.
type problem struct {
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

func (p *problem) Error() string { return p.Detail }

func (s *Server) do(request *http.Request, answer any) error {
	return s.exchange(request, func(_ http.Header, body []byte) bool { return json.Unmarshal(body, answer) == nil })
}

// exchange hands a successful answer to accept, which says whether it is Waymark's.
func (s *Server) exchange(request *http.Request, accept func(http.Header, []byte) bool) error {
	response, err := s.client.Do(request)
	if err != nil {
		return fmt.Errorf("no answer from %s: %w", s.base.Redacted(), errors.Unwrap(err))
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	var refusal problem
	switch {
	case err != nil:
		return fmt.Errorf("the answer from %s broke off: %w", s.base.Redacted(), err)
	case response.StatusCode == http.StatusOK && accept(response.Header, body):
		return nil
	case json.Unmarshal(body, &refusal) == nil && refusal.Detail != "":
		return &refusal
	}
	return fmt.Errorf("%s does not answer as Waymark does (%s): check the address", s.base.Redacted(), response.Status)
}
