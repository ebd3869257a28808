package pageform

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/pasted"
)

// Untouched reports whether a row still shows a value that the page has.
func (p Page) Untouched(kind Kind, row Row) bool {
	if !p.holds(kind, row.Was) {
		return false
	}
	host, text := "", oneLine(row.Was.Value)
	if kind == Vanity {
		host, text = showVanity(row.Was.Value)
	}
	return row.Text == text && row.Host == host
}

// Value returns what a row is stored as: "" for a blank one. The error is
// worded for the person who typed it.
func (p Page) Value(kind Kind, row Row) (string, error) {
	text := strings.TrimSpace(row.Text)
	switch {
	case p.Untouched(kind, row):
		return row.Was.Value, nil
	case text == "":
		return "", nil
	case kind == Alias:
		return text, cmp.Or(checkVisible(text), resolver.CheckAlias(text))
	}
	origin, path, err := splitTyped(text, p.hosts)
	if err != nil {
		return "", err
	}
	value, err := bind(cmp.Or(origin, row.Host), path)
	return value, cmp.Or(err, checkVisible(value), resolver.CheckVanity(value))
}

func checkVisible(text string) error {
	invisible := func(r rune) bool { return unicode.IsControl(r) || r == '\u200B' || r == '\uFEFF' }
	if !utf8.ValidString(text) || strings.ContainsFunc(text, invisible) {
		return errors.New("this holds an invisible character: type it instead of pasting it")
	}
	return nil
}

// hostFirst matches an address that was copied without its scheme.
var hostFirst = regexp.MustCompile(`^[\w.-]+\.[a-zA-Z]{2,}(:\d+)?/`)

// splitTyped reads "summer", "/summer" or a pasted URL. The origin is empty
// unless the text names a host; with no scheme, it gets the one it has in hosts.
func splitTyped(text string, hosts []string) (origin, path string, err error) {
	path = strings.TrimSpace(text)
	if strings.Contains(path, "://") || hostFirst.MatchString(path) {
		req, err := parseWebURL(path, hosts)
		if err != nil {
			return "", "", err
		}
		origin, path = req.Origin(), req.Path
	} else if decoded, err := url.PathUnescape(path); err == nil {
		path = decoded // requests are decoded before they are matched
	}
	// A vanity path answers with any extension, so this one goes without saying.
	path = strings.TrimSuffix(strings.Trim(path, "/"), ".html")
	if path == "" {
		return "", "", errors.New("a vanity path needs a name after the slash, such as /summer")
	}
	return origin, "/" + path, nil
}

func parseWebURL(text string, origins []string) (resolver.Request, error) {
	hosts := make([]resolver.Host, len(origins))
	for i, origin := range origins {
		hosts[i].Origin = origin
	}
	address, err := pasted.Read(text, hosts)
	if scheme := address.Request.Scheme; err == nil && scheme != "http" && scheme != "https" {
		err = fmt.Errorf("%.80q is not a web address, which begins with https:// or http://", text)
	}
	return address.Request, err
}

// bind spells out the port, without which Sling never matches a vanity URL.
func bind(origin, path string) (string, error) {
	if strings.Contains(path, "?") {
		return "", errors.New(`a vanity path cannot hold "?": leave it out, with all that follows it`)
	}
	if origin == "" {
		return path, nil
	}
	req, err := resolver.ParseRequest(origin) // Its letter case counts, so it is kept.
	if !strings.Contains(origin, "://") {
		err = fmt.Errorf("%.80q is not a site: choose one from the list", origin)
	}
	if strings.Contains(path, "#") { // in a URL it would be cut off unnoticed
		err = resolver.CheckVanity(path)
	}
	return fmt.Sprintf("%s://%s:%d%s", req.Scheme, req.Host, req.Port, path), err
}

// showVanity splits a stored value into the host choice and the text field. A
// faulty one is shown whole, so that its fault can be seen.
func showVanity(value string) (host, text string) {
	if v, ok := resolver.ParseVanity(value); ok && v.Bound() && resolver.CheckVanity(value) == nil {
		return v.Origin(), oneLine(v.Key)
	}
	return "", oneLine(value)
}

// oneLine returns what a browser sends back for a text field with this value.
func oneLine(value string) string {
	return strings.NewReplacer("\r", "", "\n", "", "\x00", "\uFFFD").Replace(value)
}
