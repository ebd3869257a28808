package resolver

import "testing"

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
