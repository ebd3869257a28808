package resolver

import (
	"strings"
	"testing"
)

func parseTree(t testing.TB, text string) *Tree {
	t.Helper()
	tree, err := ParseTree([]byte(text))
	must(t, err)
	return tree
}

// site returns a resolver with the default settings.
func site(t testing.TB, tree string) *Resolver {
	t.Helper()
	return New(parseTree(t, tree), ReadSettings(Props{}))
}

// request parses a URL. The empty one is no request.
func request(t testing.TB, url string) Request {
	t.Helper()
	if url == "" {
		return Request{}
	}
	req, err := ParseRequest(url)
	must(t, err)
	return req
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// checkError fails unless err mentions want, or is nil where want is empty.
func checkError(t testing.TB, err error, want string) {
	t.Helper()
	asWanted := err == nil
	if want != "" {
		asWanted = err != nil && strings.Contains(err.Error(), want)
	}
	if !asWanted {
		t.Errorf("got the error %v, want %q", err, want)
	}
}
