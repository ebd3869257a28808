package format

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// CutOrigin reads the beginning of a URL as people type it, and as lists are
// read. It returns a request for the host's home page as browsers send it, and
// the rest of the text. A URL with no scheme is https, unless its port suggests
// otherwise. [mapkey.ParseURL] does the same, and tells more.
func CutOrigin(text string) (home resolver.Request, rest string, err error) {
	u, err := mapkey.ParseURL(text)
	if err != nil {
		return resolver.Request{}, "", err
	}
	return u.Origin.Request("/"), u.Rest, nil
}
