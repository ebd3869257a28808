package format

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/redirect"
)

// CutOrigin reads the beginning of a URL as people type it, and as lists are
// read. It returns a request for the host's home page as browsers send it, and
// the rest of the text. A URL with no scheme is https, unless its port suggests
// otherwise.
func CutOrigin(text string) (home resolver.Request, rest string, err error) {
	return redirect.CutOrigin(text)
}
