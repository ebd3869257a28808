package web

import (
	"net"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
	"github.com/waymark/waymark/web/internal/slingtest"
	"github.com/waymark/waymark/web/internal/testsite"
)

const (
	anyLoopbackPort = "127.0.0.1:0"
	urlBox          = "URL or repository path"
)

// listen serves the site at an address until the test ends.
func (s *site) listen(address string) *httptest.Server {
	s.t.Helper()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		s.t.Fatal(err)
	}
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: s.server}}
	server.Start()
	s.t.Cleanup(server.Close)
	return server
}

func signIn(t *testing.T, b *browsertest.Browser, user string) {
	t.Helper()
	b.Fill("Name", user)
	b.Fill("Password", testsite.Password)
	b.Follow("Sign in")
}

// browseAs signs a user in in a new browser.
func (s *site) browseAs(user string) *browsertest.Browser {
	s.t.Helper()
	b := browsertest.Start(s.t)
	b.Open(s.listen(anyLoopbackPort).URL)
	signIn(s.t, b, user)
	return b
}

func TestMain(m *testing.M) {
	defer browsertest.Share()()
	defer slingtest.Stop()
	m.Run()
}
