package compare

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// The words with which the answers in a [Comparison] begin.
const (
	foundWord   = string(resolver.Found) + " "
	missingWord = string(resolver.Missing)
)

// A question is a request to resolve or, if linkTo is set, a path to make the link to.
type question struct {
	request resolver.Request
	linkTo  string
}

// answer returns a resolver's answer, in the words of a [Comparison], with its trace.
func (q question) answer(site *resolver.Resolver) (string, resolver.Trace) {
	if q.linkTo != "" {
		links, trace, err := site.TraceMap(q.linkTo, resolver.Request{})
		if err != nil {
			return err.Error(), trace
		}
		return links.URLs[0], trace
	}
	result, trace, err := site.TraceResolve(q.request)
	if err != nil {
		return err.Error(), trace
	}
	if result.Kind != resolver.Redirect {
		return pageText(result), trace
	}
	location, err := site.Location(result, q.request)
	if err != nil {
		return err.Error(), trace
	}
	return redirectText(result.Status, location), trace
}

func pageText(result resolver.Result) string { return string(result.Kind) + " " + result.Path }

func redirectText(status int, location string) string {
	return fmt.Sprintf("redirect %d %s", status, location)
}

func responseText(response client.Response) string {
	if location := locationOf(response); location != "" {
		return redirectText(response.Status, location)
	}
	return fmt.Sprintf("status %d", response.Status)
}

// locationOf returns the Location header as text. A servlet container writes it in Latin-1.
func locationOf(response client.Response) string {
	header := response.Header.Get("Location")
	if utf8.ValidString(header) {
		return header
	}
	letters := make([]rune, len(header))
	for i := range letters {
		letters[i] = rune(header[i])
	}
	return string(letters)
}

var beyondLatin1 = regexp.MustCompile(`[^\x00-\xff]+`)

// isSentAs reports whether a container could send a Location in this way. It writes a space
// or a question mark for what Latin-1 lacks, and spaces at the end are lost.
func isSentAs(location, sent string) bool {
	location = strings.TrimRight(location, " ")
	if !strings.ContainsFunc(location, func(r rune) bool { return r > unicode.MaxLatin1 }) {
		return location == sent
	}
	pattern := beyondLatin1.ReplaceAllLiteralString(regexp.QuoteMeta(location), `(?:[ ?]+|$)`)
	matches, _ := regexp.MatchString("^"+pattern+"$", sent) // A pattern that is too large matches nothing.
	return matches || location == sent
}

func newComparison(waymark, server string) Comparison {
	if waymark == server {
		return Comparison{Agreement: Agrees, Waymark: waymark, Server: server}
	}
	return Comparison{Agreement: Differs, Waymark: waymark, Server: server}
}

func unchecked(waymark, server, why string) Comparison {
	return Comparison{Agreement: Unchecked, Waymark: waymark, Server: server, Note: why}
}
