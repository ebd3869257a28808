package web

import (
	"net/url"
	"strings"
	"unicode"

	"github.com/waymark/waymark/store"
)

// maxReturnBytes leaves a sign-in's form room for its return address, encoded.
const maxReturnBytes = maxSignedOutFormBytes / 4

// signInHref returns the address of a sign-in that returns to next.
func signInHref(next string) string {
	if next == "/" || len(next) > maxReturnBytes {
		return "/sign-in"
	}
	return "/sign-in?" + url.Values{"next": {next}}.Encode()
}

// landing returns where a sign-in leads: back to next, if that is on this site.
func landing(user store.User, next string) string {
	switch {
	case isLocal(next):
		return next
	case user.Role == store.Author:
		return "/pages"
	}
	return "/"
}

// isLocal reports whether every browser reads href as an address on this site.
// Browsers drop control characters, and take a backslash in a path for a slash.
func isLocal(href string) bool {
	path, _, _ := strings.Cut(href, "?")
	return strings.HasPrefix(path, "/") && !strings.Contains(path, "//") &&
		!strings.Contains(path, `\`) && !strings.ContainsFunc(href, unicode.IsControl)
}
