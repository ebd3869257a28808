package nginx

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/rewrite"
)

// A lookup is a map block, or a file of its entries.
type lookup struct {
	key     string // what is looked up, such as $uri
	entries []*directive
	isUsed  bool // by a redirect of the file
}

func isMapEntry(d *directive) bool {
	return strings.IndexAny(d.name, "/~") == 0
}

// holdsRedirects reports whether the map leads from paths to addresses.
func (m *lookup) holdsRedirects() bool {
	return strings.HasSuffix(m.key, "uri") && slices.ContainsFunc(m.entries, func(d *directive) bool {
		return d.name == "include" || (len(d.arguments) == 1 && redirect.IsAddress(d.arguments[0]))
	})
}

func (r *reader) addUnusedMap(m *lookup) {
	r.list.Note("The file does not say how its map is used, so the entries are taken for redirects with the status 301.")
	r.addMap(m, redirect.Row{Status: 301}, func(value string) string { return value }, nil)
}

// addMap adds a row for each entry of a map. The row use is that of the directive
// which redirects, and targetOf gives its target for a value of the map.
func (r *reader) addMap(m *lookup, use redirect.Row, targetOf func(string) string, exceptions []rewrite.Exception) {
	m.isUsed = true
	if m.key == "$request_uri" {
		r.list.Note("In a map of $request_uri, a path matches only if the visitor has no query string. Its rule matches with any.")
	}
	exceptions = slices.Clip(exceptions)
	for _, wantsPatterns := range []bool{false, true} { // nginx tries the patterns last.
		for _, entry := range m.entries {
			if strings.HasPrefix(entry.name, "~") != wantsPatterns || r.list.Err != nil {
				continue
			}
			row := use
			row.Line = entry.line
			value := strings.Join(entry.arguments, " ")
			isUnset := value == "" || value == "0"
			switch {
			case entry.name == "include":
				r.addInclude(entry)
				continue
			case len(entry.arguments) == 0 || (entry.name == "default" && isUnset): // such as "volatile;"
				continue
			case len(entry.arguments) > 1:
				rewrite.Skip(&row, "it has more than a key and a value: end each entry with a semicolon")
			case entry.name == "default":
				rewrite.Skip(&row, "it is the map's default, which is for every other request: write a rule for it")
			}
			groups := m.setSource(&row, entry.name)
			if isUnset {
				exceptions = append(exceptions, rewrite.NewException(row, true))
				continue
			}
			text, _ := cutArguments(targetOf(value))
			target := parseTarget(&row, text, groups)
			r.list.AddAfter(exceptions, target.Rows(row)...)
		}
	}
}

// setSource gives the row an entry's key, and returns the names of its groups.
func (m *lookup) setSource(row *redirect.Row, key string) (groups map[string]int) {
	pathVariable, hasHost := strings.CutPrefix(strings.Replace(m.key, "$http_host", "$host", 1), "$host")
	isRaw := pathVariable == "$request_uri" // with its percent codes and its query
	pattern, isPattern := strings.CutPrefix(key, "~")
	looksUpPath := isRaw || pathVariable == "$uri"
	if !looksUpPath || (hasHost && isPattern) {
		rewrite.Skip(row, "its map looks up %.60s, which a rule of Sling cannot ask for", m.key)
	}
	if isPattern {
		pattern, row.IgnoreCase = strings.CutPrefix(pattern, "*")
		regex, err := rewrite.Translate(pattern)
		if err != nil {
			rewrite.Skip(row, "%w", err)
		}
		if rewrite.HasToken(pattern, `\?`) || (isRaw && strings.Contains(pattern, "%")) {
			rewrite.Skip(row, "its pattern looks at the query string or at percent codes, and Sling's see neither")
		}
		row.Match = redirect.Pattern
		row.Source = regex.Text
		return regex.Names
	}
	if hasHost {
		host, path, _ := strings.Cut(key, "/")
		onHost := rewrite.Scope{}.OnHosts([]string{host}).Row(row.Line)
		row.Origins = onHost.Origins
		row.Skip = cmp.Or(row.Skip, onHost.Skip)
		key = "/" + path
	}
	switch {
	case !strings.HasPrefix(key, "/"):
		rewrite.Skip(row, "it never applies, since its key does not begin with a slash")
	case !isRaw && !strings.ContainsAny(key, "?%"):
		key = mapkey.EscapePath(key)
	case !isRaw:
		rewrite.Warn(row, "The key is read as in a map of $request_uri. In one of $uri, its query or percent codes never match.")
	}
	// A map compares its keys in any case.
	row.Match = redirect.Exact
	row.Source = key
	row.IgnoreCase = true
	return nil
}
