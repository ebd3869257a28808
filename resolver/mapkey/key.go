package mapkey

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// Padding matches nothing, and makes a pattern longer. Sling tries the longest
// pattern first, so padding puts a short, precise rule ahead of a broader one.
const Padding = "(?:)"

// NodeName returns the name of the origin's node in the map tree, such as
// "www.example.com.443". It always has the port, which Sling fills in for some
// hosts only.
func (o Origin) NodeName() string { return QuoteKeepingDots(o.Host) + "." + strconv.Itoa(o.Port) }

// Key returns the beginning of the key of each rule for the origin, such as
// "https/www.example.com.443/".
func (o Origin) Key() string { return o.Scheme + "/" + o.NodeName() + "/" }

// CutKey takes the origin, and the slash after it, off a rule's key or an
// entry's pattern. It reports false unless that names exactly one origin, in the
// way that browsers send it.
func CutKey(key string) (origin Origin, rest string, ok bool) {
	scheme, rest, _ := strings.Cut(strings.TrimPrefix(key, "^"), "/")
	quoted, rest, hasSlash := strings.Cut(rest, "/")
	host, literal := resolver.Unquote(quoted)
	dot := strings.LastIndexByte(host, '.')
	if !isWebScheme(scheme) || !hasSlash || !literal || dot < 0 {
		return Origin{}, "", false
	}
	// Sling fills in the default port after a last label that has no digit.
	origin = Origin{Scheme: scheme, Host: host, Port: defaultPort(scheme)}
	if lastLabel := host[dot+1:]; strings.ContainsAny(lastLabel, "0123456789") {
		port, err := strconv.ParseUint(lastLabel, 10, 16)
		if err != nil || lastLabel[0] == '0' {
			return Origin{}, "", false
		}
		origin.Host = host[:dot]
		origin.Port = int(port)
	}
	if sent, err := normalizeHost(origin.Host); err != nil || sent != origin.Host {
		return Origin{}, "", false
	}
	return origin, rest, true
}

// hideSchemes keeps Sling from taking what follows "http/" in a path for a host,
// and putting a port after it.
var hideSchemes = strings.NewReplacer("http/", `http\/`, "https/", `https\/`)

// QuotePath returns the pattern for a decoded path, to follow [Origin.Key]. So
// it leaves out the leading slash.
func QuotePath(path string) string {
	return hideSchemes.Replace(resolver.Quote(strings.TrimPrefix(path, "/")))
}

// UnquotePath undoes [QuotePath], and ignores [Padding] at the end. It reports
// false if the pattern is not for one literal path.
func UnquotePath(pattern string) (path string, ok bool) {
	for strings.HasSuffix(pattern, Padding) {
		pattern = strings.TrimSuffix(pattern, Padding)
	}
	path, ok = resolver.Unquote(pattern)
	if !ok {
		return "", false
	}
	return "/" + path, true
}

// QuoteKeepingDots escapes a host, or a repository path for
// sling:internalRedirect. Their dots stay bare, as Sling needs them to be when it
// makes links from the rule.
func QuoteKeepingDots(text string) string {
	return strings.ReplaceAll(resolver.Quote(text), `\.`, ".")
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// RuleName suggests a name for the node of a path's rule, such as "old-html".
// Every repository takes it. The rule needs a sling:match, so that its name has
// no effect on URLs.
func RuleName(path string) string {
	const maxLength = 60
	if path == "/" {
		return "home"
	}
	name := notInName.ReplaceAllLiteralString(strings.ToLower(path), "-")
	name = name[:min(len(name), maxLength)]
	return cmp.Or(strings.Trim(name, "-"), "rule")
}
