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

	patternSyntax = `+*?()|[]{}^$`
)

// Root returns the path of the site's map tree.
func Root(site *resolver.Resolver) string {
	return cmp.Or(strings.TrimRight(site.Settings().MapLocation, "/"), "/")
}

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

// cutOrigin takes one host, or every host, off the front of a key.
func cutOrigin(key string) (o Origin, rest string, ok bool) {
	key = strings.TrimPrefix(key, "^")
	if rest, ok := strings.CutPrefix(key, anyHost+"/"); ok {
		return Origin{}, rest, true
	}
	scheme, rest, _ := strings.Cut(key, "/")
	quoted, rest, slashed := strings.Cut(rest, "/")
	host, literal := unquote(quoted, patternSyntax)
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
	o, rest, ok := cutOrigin(pattern)
	rest, anchored := strings.CutSuffix(rest, "$")
	for strings.HasSuffix(rest, padding) {
		rest = strings.TrimSuffix(rest, padding)
	}
	path, literal := unquote(rest, patternSyntax)
	return Source{Origin: o, Path: "/" + path}, ok && anchored && literal
}

// unquote returns the text that a pattern or a replacement stands for, unless
// it has a bare character of syntax, or an escape such as \d.
func unquote(quoted, syntax string) (text string, literal bool) {
	plain := make([]byte, 0, len(quoted))
	for i := 0; i < len(quoted); i++ {
		allowed := strings.IndexByte(syntax, quoted[i]) < 0
		if quoted[i] == '\\' {
			i++
			allowed = i < len(quoted) && strings.IndexByte(patternSyntax+`\.-/`, quoted[i]) >= 0
		}
		if !allowed {
			return "", false
		}
		plain = append(plain, quoted[i])
	}
	return string(plain), true
}
