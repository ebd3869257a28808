// Package redirect turns "this URL goes to that one" into rules of a map tree,
// and back.
//
// A [Source] is one literal URL, or one path on every host. Its rule is a child
// of the host's node, with an escaped pattern that ends in "$". Sling tries the
// longest pattern first, so [Plan] puts each rule to the engine and pads the
// pattern until it wins. Sources that differ only in the value of a query parameter
// share one node of the query plugin. [List] finds the rules that Plan would write again.
package redirect

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"github.com/waymark/waymark/resolver"
)

// maxLength is the most bytes in a source's path or a target, once decoded.
const maxLength = 2000

// An Origin is a scheme, host and port. The zero Origin is every host.
type Origin struct {
	scheme, host string
	port         int
}

func originOf(req resolver.Request) Origin { return Origin{req.Scheme, req.Host, req.Port} }

func (o Origin) at(path string) resolver.Request {
	return resolver.Request{Scheme: o.scheme, Host: o.host, Port: o.port, Path: path}
}

func (o Origin) isAny() bool { return o == Origin{} }

// String returns the origin as a URL begins, or "" for every host.
func (o Origin) String() string {
	if o.isAny() {
		return ""
	}
	return o.at("").Origin()
}

// A Source is what one redirect answers.
type Source struct {
	Origin Origin
	Path   string // decoded
	Param  Param  // the zero one, unless the source has a query
}

// String returns the text from which [ParseSources] reads just this source.
func (s Source) String() string {
	return s.Origin.String() + encode(s.Path, "%?#* ") + s.Param.suffix()
}

var (
	schemeText = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)
	hostText   = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)
	hostNames  = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))
	// fileName tells "old.html" from "example.com".
	fileName = regexp.MustCompile(`(?i)\.(s?html?|php|aspx?|jsp|cfm|do|pdf|docx?|xlsx?|xml|json|txt|css|js|jpe?g|png|gif|svg)$`)
)

// IsAddress reports whether text is plainly a URL or a path.
func IsAddress(text string) bool {
	return strings.HasPrefix(text, "/") || schemeText.MatchString(text) ||
		!strings.Contains(text, " ") && strings.Contains(text, "/") && beginsWithHost(text)
}

func beginsWithHost(text string) bool {
	first, _ := splitAuthority(text)
	return first == "localhost" || strings.ContainsAny(strings.Trim(first, "."), ".:") && !fileName.MatchString(first)
}

func splitAuthority(text string) (authority, rest string) {
	if end := strings.IndexAny(text, "/?#"); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// ParseHost reads a host, with or without a scheme and a port. One with neither
// stands for https and http.
func ParseHost(text string) ([]Origin, error) {
	origins, rest, err := cutOrigins(text)
	if err == nil && rest != "" && rest != "/" {
		return nil, fmt.Errorf("%.80q has more than a host: write it like https://www.example.com", text)
	}
	return origins, err
}

// cutOrigins is [CutOrigin], with http too where the text names no scheme or port.
func cutOrigins(text string) (origins []Origin, rest string, err error) {
	home, rest, err := CutOrigin(text)
	if err != nil {
		return nil, "", err
	}
	o := originOf(home)
	if !schemeText.MatchString(text) && o.port == 443 && !strings.HasSuffix(strings.TrimSuffix(text, rest), ":443") {
		return []Origin{o, {"http", o.host, 80}}, rest, nil
	}
	return []Origin{o}, rest, nil
}

// CutOrigin parts a URL that may lack its scheme into a request for its host's
// home page, as browsers send it, and the rest as it is written.
func CutOrigin(text string) (home resolver.Request, rest string, err error) {
	scheme := schemeText.FindString(text)
	authority, rest := splitAuthority(strings.TrimPrefix(text[len(scheme):], "//"))
	if strings.Contains(authority, "@") {
		return home, rest, errors.New("leave the user name and the @ out of the URL")
	}
	if home, err = resolver.ParseRequest(cmp.Or(scheme, "https://") + authority); err != nil {
		return home, rest, err
	}
	if home.Scheme != "http" && home.Scheme != "https" {
		return home, rest, errors.New("a URL must begin with https:// or http://")
	}
	if scheme == "" && home.Port%1000 != 443 {
		home.Scheme = "http"
	}
	home.Host, err = hostName(home.Host)
	return home, rest, err
}

// hostName returns a host as browsers send it.
func hostName(text string) (string, error) {
	if ip, err := netip.ParseAddr(strings.Trim(text, "[]")); err == nil && ip.Is6() && ip.Zone() == "" {
		return "[" + ip.String() + "]", nil
	}
	if strings.Contains(text, "*") {
		return "", errors.New("name one host; for many at once, write a rule with a pattern in sling:match")
	}
	const longest = 253
	host, err := hostNames.ToASCII(strings.TrimSuffix(text, "."))
	if err != nil || len(host) > longest || !hostText.MatchString(host) {
		return "", fmt.Errorf("%.80q is not a host name: write a host like www.example.com, and begin a path with a slash", text)
	}
	return host, nil
}

// ParseSources reads a URL, a URL without its scheme, or a path. A path is for
// the given hosts, or without any for every host.
func ParseSources(text string, hosts []Origin) (sources []Source, err error) {
	switch {
	case text == "":
		return nil, errors.New("the source is empty")
	case strings.HasPrefix(text, "^"):
		return nil, errors.New("the source is a pattern, and a list holds literal URLs: write a rule for it")
	case strings.Contains(text, "#"):
		return nil, errors.New("the source has a #, and browsers do not send what follows it")
	}
	text, param, err := cutParam(text)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(text, "//") || beginsWithHost(text):
		if hosts, text, err = cutOrigins(text); err != nil {
			return nil, err
		}
	case len(hosts) == 0:
		hosts = []Origin{{}}
	}
	path := decode("/" + strings.TrimPrefix(text, "/"))
	if strings.Contains(path+"/", "/../") || strings.Contains(path+"/", "/./") {
		return nil, errors.New("browsers never send . or .. in a path: write the source without them")
	}
	if err := checkText("source", path); err != nil {
		return nil, err
	}
	for _, o := range hosts {
		sources = append(sources, Source{o, path, param})
	}
	return sources, nil
}

// ParseTarget returns a target as Sling wants it: a URL as it is written, and a
// path decoded, since Sling encodes that again.
func ParseTarget(text string) (string, error) {
	switch {
	case text == "":
		return "", errors.New("the target is empty")
	case strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//"):
		path, tail := cutTail(text)
		if path = decode(path); strings.ContainsAny(path, "?#") {
			return "", errors.New("a target that is a path cannot hold an encoded ? or #: write it as a whole URL")
		}
		return path + tail, checkText("target", path+tail)
	case !strings.HasPrefix(text, "//") && !beginsWithHost(text):
		return "", fmt.Errorf("the target %.80q is no address: begin a path with a slash, or a URL with https://", text)
	}
	origins, rest, err := cutOrigins(text)
	if err != nil {
		return "", err
	}
	if !schemeText.MatchString(text) {
		text = origins[0].String() + "/" + strings.TrimPrefix(rest, "/")
	}
	return text, checkText("target", text)
}

// ShowTarget undoes [ParseTarget].
func ShowTarget(target string) string {
	if !strings.HasPrefix(target, "/") {
		return target
	}
	path, tail := cutTail(target)
	return encode(path, "% ") + tail
}

var statusText = regexp.MustCompile(`^(?:r=|http )?(\d{3})(?:[.,]0+)?(?:$|[ :(-])`)

// ParseStatus reads a status such as "302", "301.0" or "Permanent". None is 301.
func ParseStatus(text string) (int, error) {
	word := strings.ToLower(text)
	if number, err := strconv.ParseFloat(word, 64); err == nil { // as in 3.01E+02
		word = strconv.FormatFloat(number, 'g', -1, 64)
	}
	switch word {
	case "", "permanent", "moved permanently":
		return 301, nil
	case "temporary", "temp", "found":
		return 302, nil
	}
	if found := statusText.FindStringSubmatch(word); found != nil {
		if status, _ := strconv.Atoi(found[1]); slices.Contains([]int{300, 301, 302, 303, 307, 308}, status) {
			return status, nil
		}
	}
	return 0, fmt.Errorf("%.40q is not a redirect status: use 301 or 302, or else 300, 303, 307 or 308", text)
}

// Is reports whether a target is the source itself, whatever else its query holds.
func (s Source) Is(target string) bool {
	target, tail := cutTail(target)
	if !s.Param.isIn(tail) {
		return false
	}
	if strings.HasPrefix(target, "/") {
		return target == s.Path
	}
	req, err := resolver.ParseRequest(target)
	req.Host = strings.ToLower(req.Host)
	return err == nil && s == Source{originOf(req), req.Path, s.Param}
}

func checkText(what, text string) error {
	switch {
	case len(text) > maxLength:
		return fmt.Errorf("the %s is longer than %d bytes", what, maxLength)
	case !utf8.ValidString(text):
		return fmt.Errorf("the %s has a percent code that is not UTF-8: write the character itself", what)
	case strings.ContainsFunc(text, unicode.IsControl):
		return fmt.Errorf("the %s holds a line break or another control character", what)
	}
	return nil
}

func cutTail(target string) (base, tail string) {
	if at := strings.IndexAny(target, "?#"); at >= 0 {
		return target[:at], target[at:]
	}
	return target, ""
}

var percentCode = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)

// decode reads percent codes. A percent sign that begins none is itself.
func decode(path string) string {
	if decoded, err := url.PathUnescape(path); err == nil {
		return decoded
	}
	return percentCode.ReplaceAllStringFunc(path, decode)
}

// encode writes the special characters and the invisible ones as percent codes,
// and a second slash, which would make a host of the first segment.
func encode(path, special string) string {
	var text []byte
	for i, r := range path {
		if unicode.IsPrint(r) && !strings.ContainsRune(special, r) && (i != 1 || r != '/') {
			text = utf8.AppendRune(text, r)
			continue
		}
		for _, b := range []byte(string(r)) {
			text = fmt.Appendf(text, "%%%02X", b)
		}
	}
	return string(text)
}
