package format

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store/format/internal/redirect"
)

// A matchType is how a table's row says that its source is to be read.
type matchType int

const (
	matchUnstated matchType = iota
	matchExact
	matchRegex
	matchWildcard
	matchStart
	matchContains
	matchEnd
	matchUnknown
)

func parseMatchType(cell string) matchType {
	switch wordOf(cell) {
	case "", "auto", "autodetect", "url":
		return matchUnstated
	case "exact", "exactmatch", "plain", "plaintext", "literal", "equals":
		return matchExact
	case "regex", "regexp", "regexmatch", "regularexpression":
		return matchRegex
	case "wildcard", "glob":
		return matchWildcard
	case "start", "startswith", "beginswith", "prefix":
		return matchStart
	case "contains":
		return matchContains
	case "end", "endswith":
		return matchEnd
	}
	return matchUnknown
}

func isMatchType(cell string) bool {
	match := parseMatchType(cell)
	return match != matchUnstated && match != matchUnknown
}

// matchType returns what the row's columns say about its source.
func (row listRow) matchType() matchType {
	switch {
	case isSet(row.cell(roleRegex)):
		return matchRegex
	case row.list.tool == toolSafeRedirectManager && strings.HasSuffix(row.cell(RoleSource), "*"):
		return matchWildcard
	case row.has(roleRegex) && !row.has(roleMatchType):
		return matchExact
	}
	return parseMatchType(row.cell(roleMatchType))
}

// redirects returns what a table's row means to the tool that wrote it. That may
// take more than one [redirect.Row].
func (row listRow) redirects() []redirect.Row {
	out := redirect.Row{
		File:       row.list.name,
		Line:       row.Line,
		Source:     row.cell(RoleSource),
		Target:     row.cell(RoleTarget),
		IgnoreCase: row.ignoresCase(),
	}
	var statusErr, hostErr error
	out.Status, statusErr = row.status()
	if host := row.cell(roleHost); host != "" && host != "*" {
		out.Origins, hostErr = redirect.ParseHost(host)
	}
	out.Skip = cmp.Or(row.checkSupported(), statusErr, hostErr)
	row.warnOfOptions(&out)

	tool := row.list.tool
	if tool.trimsSlashes() {
		out.Target = withFirstSlash(out.Target)
	}
	match := row.matchType()
	switch {
	case match == matchUnknown:
		out.Skip = cmp.Or(out.Skip, fmt.Errorf("%.40q is no known way to match a source: write exact, start or regex",
			row.cell(roleMatchType)))
	case tool == toolRedirectManager:
		readRedirectManagerRow(&out, match, isSet(row.cell(roleEvaluateURI)))
	case isSet(row.cell(roleSubpaths)):
		return subpathRows(out, !row.has(roleKeepSuffix) || isSet(row.cell(roleKeepSuffix)))
	case match == matchRegex:
		readRegex(&out, tool)
	case match == matchWildcard:
		readWildcards(&out)
	case match == matchStart:
		out.Match = redirect.Prefix
	case match == matchContains:
		out.Match = redirect.Pattern
		out.Source = quoteSource(out.Source)
		out.Target = resolver.QuoteReplacement(out.Target)
	case match == matchEnd:
		out.Match = redirect.Pattern
		out.Source = quoteSource(strings.TrimSuffix(out.Source, "/")) + "/?$"
		out.Target = resolver.QuoteReplacement(out.Target)
	case tool.trimsSlashes():
		return withAndWithoutSlash(out)
	case match == matchUnstated:
		guessPattern(&out)
	case redirect.LooksLikePattern(out.Source):
		out.Warn(takenLiterally)
	}
	return []redirect.Row{out}
}

// withAndWithoutSlash returns a row for the source with a final slash, and one without.
func withAndWithoutSlash(row redirect.Row) []redirect.Row {
	base, query := mapkey.CutQuery(withFirstSlash(row.Source))
	base = strings.TrimSuffix(base, "/")
	if base == "" {
		return []redirect.Row{row}
	}
	var rows []redirect.Row
	for _, source := range []string{base + query, base + "/" + query} {
		if source != row.Target { // A row may just add or remove the slash.
			row.Source = source
			rows = append(rows, row)
		}
	}
	return rows
}

// subpathRows returns the rows for a source and all below it. Where the rest is kept,
// one slash goes before it, whichever of the source and the target ends in one.
func subpathRows(row redirect.Row, keepRest bool) []redirect.Row {
	subtree := row
	subtree.Match = redirect.Subtree
	subtree.KeepRest = keepRest
	target, tail := mapkey.CutQuery(row.Target)
	if !keepRest || strings.HasSuffix(row.Source, "/") == strings.HasSuffix(target, "/") {
		return []redirect.Row{subtree}
	}
	subtree.Source = strings.TrimSuffix(row.Source, "/") + "/"
	subtree.Target = strings.TrimSuffix(target, "/") + "/" + tail
	return []redirect.Row{row, subtree}
}

// readRedirectManagerRow reads a row of ACS Redirect Manager. Unless it evaluates the
// URI, its source is a resource's path, and a target that is a path gets the request's
// extension.
func readRedirectManagerRow(row *redirect.Row, match matchType, evaluatesURI bool) {
	row.InRepository = !evaluatesURI
	targetPath, _ := mapkey.CutQuery(row.Target)
	keepsExtension := strings.HasPrefix(targetPath, "/") && lacksExtension(targetPath)
	hasWildcard := strings.HasSuffix(row.Source, "*")
	isDetected := match == matchUnstated && (hasWildcard || redirect.CountGroups(row.Source) > 0)
	switch {
	case match == matchRegex || isDetected:
		if hasWildcard && !strings.HasSuffix(row.Source, ".*") && match != matchRegex {
			row.Source = strings.TrimSuffix(row.Source, "*") + "(.*)"
		}
		readWholeRegex(row)
		if !evaluatesURI {
			allowExtension(row, keepsExtension)
		}
	case redirect.LooksLikePattern(row.Source):
		row.Warn(takenLiterally)
	case !evaluatesURI && lacksExtension(row.Source) && !strings.Contains(row.Source, "?"):
		row.Match = redirect.Page
		row.KeepRest = keepsExtension
	case keepsExtension && path.Ext(row.Source) == ".html":
		row.Target = targetPath + ".html" + row.Target[len(targetPath):]
	}
}

// lacksExtension reports whether a path ends in a name with no dot.
func lacksExtension(text string) bool { return path.Ext(text) == "" && !strings.HasSuffix(text, "/") }
