package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
)

// A server is a running "waymark serve" on loopback.
type server struct {
	url      string
	token    string // an admin's
	process  *exec.Cmd
	provider *httptest.Server
}

func serve(ctx context.Context, v *version, data, token string, flags ...string) (*server, error) {
	// The routes of single sign-on exist only if there is a provider. It need not work.
	s := &server{token: token, provider: httptest.NewServer(http.NotFoundHandler())}
	s.process = v.command(ctx, append([]string{
		"serve", "--data", data, "--listen", "127.0.0.1:0", "--public-url", "http://127.0.0.1",
		"--oidc-issuer", s.provider.URL, "--oidc-client-id", "waymark",
	}, flags...)...)
	var stderr bytes.Buffer
	s.process.Stderr = &stderr
	stdout, err := s.process.StdoutPipe()
	if err == nil {
		err = s.process.Start()
	}
	if err != nil {
		s.provider.Close()
		return nil, err
	}
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if address, ok := strings.CutPrefix(lines.Text(), "It listens at "); ok {
			s.url = address
			return s, nil
		}
	}
	s.stop()
	return nil, fmt.Errorf("the server did not start: %s", stderr.String())
}

func (s *server) stop() {
	_ = s.process.Process.Signal(os.Interrupt) // It may have ended already.
	_ = s.process.Wait()
	s.provider.Close()
}

type answer struct {
	status int
	header http.Header
	body   []byte
}

// send makes one request, such as "GET /hosts", and follows no redirect.
func (s *server) send(ctx context.Context, request string, header http.Header, body string) (answer, error) {
	method, path, _ := strings.Cut(request, " ")
	r, err := http.NewRequestWithContext(ctx, method, s.url+path, strings.NewReader(body))
	if err != nil {
		return answer{}, err
	}
	if header != nil {
		r.Header = header
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, content}, err
}

// callAPI makes a request as the admin, and returns the body of its success.
func (s *server) callAPI(ctx context.Context, request, body string) ([]byte, error) {
	header := http.Header{"Authorization": {"Bearer " + s.token}, "Content-Type": {"application/json"}}
	answer, err := s.send(ctx, request, header, body)
	if err == nil && answer.status >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s: status %d: %.300s", request, answer.status, answer.body)
	}
	return answer.body, err
}

// signIn returns the header that carries a new session.
func (s *server) signIn(ctx context.Context, user string) (http.Header, error) {
	header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	answer, err := s.send(ctx, "POST /sign-in", header, "name="+user+"&password="+samplePassword)
	if err != nil {
		return nil, err
	}
	if answer.status != http.StatusSeeOther {
		return nil, fmt.Errorf("%s cannot sign in: status %d", user, answer.status)
	}
	cookie, _, _ := strings.Cut(answer.header.Get("Set-Cookie"), ";")
	return http.Header{"Cookie": {cookie}}, nil
}
