package lint

import (
	"net/netip"
	"regexp"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/javaregex"
	"github.com/waymark/waymark/resolver/internal/prefix"
)

// checkCanMatch reports an incoming entry that no ordinary request can match.
func (p *pass) checkCanMatch(entry resolver.Entry, node *resolver.Node, samples []resolver.Request) {
	f := Finding{Code: NeverMatches, Path: entry.Source.Path}
	if reason := whyNotALookupKey(entry, node, samples); reason != "" {
		p.report(f, "This rule matches no ordinary request, because %s.", reason)
		return
	}
	hasRealSample := len(samples) > 0 && strings.HasPrefix(samples[0].Scheme, "http") && !isPortlessIP(samples[0])
	if !hasRealSample {
		p.checkSchemeAndPort(entry, f)
	}
}

// Signs of a pattern that was written for a URL as browsers show it.
var (
	leadingSlash = regexp.MustCompile(`^/[^?*{]`)               // /news, but not /?news
	queryString  = regexp.MustCompile(`[^\\]\\\?\w+=`)          // news\?id=
	pastedURL    = regexp.MustCompile(`^\^(https?/)?https?://`) // https://example.com
	colonPort    = regexp.MustCompile(`^\^https?/[\w.\\-]+:\d`) // https/example.com:443
)

// whyNotALookupKey says how a pattern was written for a URL as browsers show it,
// and not for the lookup key that Sling matches. It returns "" if it was not.
func whyNotALookupKey(entry resolver.Entry, node *resolver.Node, samples []resolver.Request) string {
	if strings.Contains(entry.Pattern, "|") {
		return "" // Another alternative may match.
	}
	match := node.Props().Text(resolver.PropMatch)
	followsParent := strings.HasSuffix(entry.Pattern, "/"+match)
	upperCaseHost := len(samples) > 0 && samples[0].Host != strings.ToLower(samples[0].Host)
	mayAllowLowerCase := strings.ContainsAny(entry.Pattern, "([") // as (?i) or [Ww] do
	switch {
	case pastedURL.MatchString(entry.Pattern):
		return "Sling matches scheme/host.port/path, with no :// in it"
	case colonPort.MatchString(entry.Pattern):
		return "Sling puts a dot before the port, not a colon"
	case upperCaseHost && !mayAllowLowerCase:
		return "browsers send a host's name in lower case"
	case queryString.MatchString(entry.Pattern):
		return "Sling matches the path without its query"
	case followsParent && strings.HasPrefix(match, "^") && len(samples) == 0:
		return "its ^ comes after the patterns of the nodes above it"
	case followsParent && leadingSlash.MatchString(match):
		return "its sling:match begins with a slash, and Sling puts one there already"
	}
	return ""
}

// isPortlessIP reports whether a sample's port is really the last number of an
// IP address, as it is for the key http/10.0.0.1.
func isPortlessIP(sample resolver.Request) bool {
	_, err := netip.ParseAddr(sample.Host + "." + strconv.Itoa(sample.Port))
	return err == nil
}

// checkSchemeAndPort looks for the reason why an entry has no sample request. It
// may just be hard to make one up, so f is reported only with a proven reason.
func (p *pass) checkSchemeAndPort(entry resolver.Entry, f Finding) {
	if strings.Contains(entry.Pattern, "$.80") || strings.Contains(entry.Pattern, "$.443") {
		p.report(f, "This rule never matches, because Sling puts the port after its $: %s.", entry.Pattern)
		return
	}
	pattern, err := javaregex.Compile(entry.Pattern)
	if err != nil {
		return
	}
	if !allowsWebScheme(pattern.Prefix()) {
		p.report(f, "This rule never matches, because its pattern %s does not begin with http or https.", entry.Pattern)
		return
	}
	if example, ok := findMissingPort(pattern); ok {
		f.Example = example.URL()
		f.Detail = example.Host + portSuffixes[example.Scheme]
		p.report(f, "This rule never matches, because its host has no port and Sling fills none in: write %s.", f.Detail)
	}
}

// portSuffixes are the default ports as a lookup key has them, by scheme.
var portSuffixes = map[string]string{"http": ".80", "https": ".443"}

// findMissingPort reports whether each text that the pattern matches stops
// matching once its host has a port. The example is the request that was meant.
func findMissingPort(pattern *javaregex.Pattern) (example resolver.Request, ok bool) {
	samples := pattern.Samples()
	for i, sample := range samples {
		scheme, rest, _ := strings.Cut(sample, "/")
		host, path, hasPath := strings.Cut(rest, "/")
		port, isWeb := portSuffixes[scheme]
		if !isWeb || !hasPath {
			return resolver.Request{}, false
		}
		if _, matches, _ := pattern.Find(scheme + "/" + host + port + "/" + path); matches {
			return resolver.Request{}, false
		}
		if i == 0 {
			example = resolver.Request{Scheme: scheme, Host: host, Path: "/" + path}
		}
	}
	return example, len(samples) > 0
}

// allowsWebScheme reports whether a pattern with this prefix can begin with http/ or https/.
func allowsWebScheme(start prefix.Prefix) bool {
	scheme := start[:strings.IndexByte(string(start), '/')+1]
	_, http := scheme.Match("http/", 0)
	_, https := scheme.Match("https/", 0)
	return http || https
}
