package redirect

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

const (
	// padding matches nothing, and makes a pattern longer.
	padding = "(?:)"
	// anyHost is the key of the node whose children are for every host.
	anyHost     = "[^/]+/[^/]+"
	anyHostName = "any-host"
)

// nodeName is the host's node: its port is spelt out, and its dots are bare, as
// Sling needs them to be to make links from it.
func (o Origin) nodeName() string {
	return strings.ReplaceAll(resolver.Quote(o.host), `\.`, ".") + "." + strconv.Itoa(o.port)
}

// key returns the key of the host's node, with no slash at its end.
func (o Origin) key() string {
	if o.isAny() {
		return anyHost
	}
	return o.scheme + "/" + o.nodeName()
}

// hideSchemes keeps Sling from putting a port after what follows "http/".
var hideSchemes = strings.NewReplacer("http/", `http\/`, "https/", `https\/`)

// match returns the sling:match of the source's rule, below its host's node.
func (s Source) match() string { return hideSchemes.Replace(resolver.Quote(s.Path[1:])) + "$" }

func padded(match string, pads int) string {
	return strings.TrimSuffix(match, "$") + strings.Repeat(padding, pads) + "$"
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// nodeName returns a name that every repository takes. It does not steer URLs.
func (s Source) nodeName() string {
	const longest = 60
	if s.Path == "/" {
		return "home"
	}
	name := notInName.ReplaceAllLiteralString(strings.ToLower(s.Path), "-")
	return cmp.Or(strings.Trim(name[:min(len(name), longest)], "-"), "rule")
}

// cutKey takes one host, or every host, off the front of a key.
func cutKey(key string) (o Origin, rest string, ok bool) {
	key = strings.TrimPrefix(key, "^")
	if rest, ok := strings.CutPrefix(key, anyHost+"/"); ok {
		return Origin{}, rest, true
	}
	scheme, rest, _ := strings.Cut(key, "/")
	quoted, rest, slashed := strings.Cut(rest, "/")
	host, literal := resolver.Unquote(quoted)
	dot := strings.LastIndexByte(host, '.')
	if !slashed || !literal || dot < 0 || scheme != "http" && scheme != "https" {
		return Origin{}, "", false
	}
	port := host[dot+1:]
	if strings.ContainsAny(port, "0123456789") {
		host, port = host[:dot], ":"+port
	} else {
		port = "" // Sling fills it in
	}
	req, err := resolver.ParseRequest(scheme + "://" + host + port)
	return originOf(req), rest, err == nil
}

// readSource returns the one source that a pattern is for, if there is one.
func readSource(pattern string) (Source, bool) {
	o, rest, ok := cutKey(pattern)
	rest, anchored := strings.CutSuffix(rest, "$")
	for strings.HasSuffix(rest, padding) {
		rest = strings.TrimSuffix(rest, padding)
	}
	path, literal := resolver.Unquote(rest)
	return Source{Origin: o, Path: "/" + path}, ok && anchored && literal
}
