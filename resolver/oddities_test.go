package resolver

import (
	"maps"
	"testing"
)

// The answers in this file are Sling's, for inputs that the recorded sites lack.

func TestMalformedPathParams(t *testing.T) {
	for _, test := range []struct {
		path, want string
		params     map[string]string
	}{
		{"/a;b;c=1.html", "/a.html", map[string]string{"c": "1"}},
		{"/a;;=", "/a", map[string]string{"": ""}},
		{"/a.b;c=.html", "/a.b;c=.html", nil},
		{"/a;c=1;b", "/a;c=1;b", nil},
		{"/a;c='1", "/a;c='1", nil},
	} {
		if got, params := cutPathParams(test.path); got != test.want || !maps.Equal(params, test.params) {
			t.Errorf("%s gives %s with %v", test.path, got, params)
		}
	}
}

func TestEncodeLink(t *testing.T) {
	settings := ReadSettings(Props{})
	for link, want := range map[string]string{
		"/a+b?c+d?[é] %20":    "/a%2Bb?c+d?%5B%C3%A9%5D%20%2520",
		"/a?":                 "/a",
		"/go?a#x":             "/go?a",
		"http://h.test?é#x/a": "http://h.test?%C3%A9",
	} {
		if got := settings.encodeLink(link); got != want {
			t.Errorf("%s gives %s, want %s", link, got, want)
		}
	}
}
