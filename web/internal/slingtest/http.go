package slingtest

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// patience bounds each wait. It is long so that a busy machine does not fail a test.
const patience = time.Minute

// An Answer is the server's response.
type Answer struct {
	Status   int
	Location string
	Body     string
}

func (s *Server) send(request *http.Request) Answer {
	s.t.Helper()
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	return Answer{response.StatusCode, response.Header.Get("Location"), string(body)}
}

func (s *Server) newRequest(method, path string, form url.Values) *http.Request {
	s.t.Helper()
	request, err := http.NewRequest(method, s.URL+path, strings.NewReader(form.Encode()))
	if err != nil {
		s.t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return request
}

// Do sends a request as the admin, for a path that is percent-encoded already. Any status is an answer.
func (s *Server) Do(method, path string, form url.Values) Answer {
	s.t.Helper()
	request := s.newRequest(method, path, form)
	request.SetBasicAuth(Admin, Admin)
	request.Header.Set("Accept", "application/json")
	return s.send(request)
}

// Post sends a form, which has to be accepted.
func (s *Server) Post(path string, form url.Values) {
	s.t.Helper()
	form.Set("_charset_", "utf-8")
	if answer := s.Do(http.MethodPost, path, form); answer.Status >= http.StatusBadRequest {
		s.t.Fatalf("POST %s: status %d: %.500s", path, answer.Status, answer.Body)
	}
}

// Visit asks for a URL such as https://www.example.de/jobs as an anonymous visitor
// behind a proxy would. The server renders no HTML, so ask for .json to see a page.
func (s *Server) Visit(address string) Answer {
	s.t.Helper()
	visited, err := url.Parse(address)
	if err != nil {
		s.t.Fatal(err)
	}
	request := s.newRequest(http.MethodGet, visited.RequestURI(), nil)
	request.Host = visited.Host
	request.Header.Set("X-Forwarded-Proto", visited.Scheme)
	return s.send(request)
}

// Await waits until something is true, since the resolver follows a write a moment later.
func (s *Server) Await(what string, isTrue func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(patience); !isTrue(); time.Sleep(25 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("waited in vain until %s", what)
		}
	}
}
