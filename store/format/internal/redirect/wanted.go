package redirect

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// A wanted is one of the redirects that a row asks for. A row has one for each of
// its origins.
type wanted struct {
	Redirect
	row      *Row
	rank     rank
	examples []Example

	// written is the target as the row has it, with percent codes. For a source
	// with a pattern it is a replacement.
	written string
	// pathTarget is Target before any origin is put in front of it.
	pathTarget string
	// Each path that a pattern matches is prefix, or begins with prefix and then
	// restBegins. Both are in lower case.
	prefix, restBegins string
	// suffix ends each such path, less its final slashes. It is in lower case.
	suffix string
	// behind holds the pattern that an earlier row has for the source, on each host
	// where a literal redirect for every host has to yield to one.
	behind map[mapkey.Origin]*plannedRule
	// match, unless it is empty, is the sling:match of a literal source as the
	// row's regular expression has it, where a bare dot is any character.
	match string
}

func (w *wanted) ruleMatch() string {
	if w.match != "" {
		return w.match
	}
	return w.Source.match()
}

func (w *wanted) ruleName() string {
	if w.Source.isPattern() {
		return mapkey.RuleName(w.prefix + "-pattern")
	}
	return mapkey.RuleName(w.Source.Path)
}

// A translator turns rows into the redirects that they ask for.
type translator struct {
	*ruleIndex
	origins []mapkey.Origin // of the rows that name none

	redirects []*wanted
	positions map[Source]int  // in redirects
	named     map[Source]bool // the sources of all rows, even of skipped ones
	notes     []Note

	lastRow        *Row
	rank           rank // of lastRow
	patternRows    int
	ignoreCaseRows int
}

func newTranslator(index *ruleIndex, origins []mapkey.Origin) *translator {
	return &translator{ruleIndex: index, origins: origins, positions: map[Source]int{}, named: map[Source]bool{}}
}

// addRow adds a row's redirects, or a note that says why it has none.
func (t *translator) addRow(row *Row) {
	if t.lastRow != nil && t.lastRow.File != row.File {
		t.rank.file++
	}
	t.lastRow = row
	t.rank.row++

	t.applyLimits(row)
	redirects, err := t.translate(row)
	if err = cmp.Or(row.Skip, err); err != nil {
		t.notes = append(t.notes, warning(row, "Skipped: %v.", err))
		return
	}
	for _, sentence := range row.Warnings {
		t.notes = append(t.notes, warning(row, "%s", sentence))
	}
	for _, w := range redirects {
		w.row = row
		w.rank = t.rank
		if row.InRepository && row.Match == Pattern { // No resource's path ends in a slash.
			endsInSlash := func(e Example) bool { return strings.HasSuffix(e.Path, "/") }
			w.examples = slices.DeleteFunc(slices.Clone(w.examples), endsInSlash)
		}
		t.chooseTarget(w)
		t.add(w)
	}
}

// applyLimits counts a row, and changes it if it is past a limit.
func (t *translator) applyLimits(row *Row) {
	if row.Skip != nil {
		return
	}
	if row.Match == Pattern {
		t.patternRows++
		if t.patternRows > maxPatternRows {
			row.Skip = fmt.Errorf("an import takes %d regular expressions at most: give single URLs or subtrees", maxPatternRows)
		}
	}
	if row.IgnoreCase {
		t.ignoreCaseRows++
		if t.ignoreCaseRows > maxIgnoreCaseRows {
			row.IgnoreCase = false
			row.Warn("The rule matches the source only in the case written, since no more than %d rows may ignore case.",
				maxIgnoreCaseRows)
		}
	}
}

// translate returns a row's redirects, and records its sources in t.named.
func (t *translator) translate(row *Row) ([]*wanted, error) {
	origins := row.Origins
	if len(origins) == 0 {
		origins = t.origins
	}
	var redirects []*wanted
	var err error
	if row.Match == Pattern {
		redirects, err = t.translateRegex(row, origins)
	} else {
		redirects, err = t.translatePath(row, origins)
	}
	status := cmp.Or(row.Status, 301)
	for _, w := range redirects {
		w.Status = status
		t.named[w.Source] = true
	}
	if !mapkey.IsRedirectStatus(status) {
		_, err = ParseStatus(fmt.Sprint(status))
	}
	return redirects, err
}

// translatePath translates a row whose source is a URL or a path. If the target is
// bad, it returns the redirects with the error.
func (t *translator) translatePath(row *Row, origins []mapkey.Origin) ([]*wanted, error) {
	sources, err := ParseSources(row.Source, origins)
	if err != nil {
		return nil, err
	}
	if sources[0].hasQuery() && row.Match != Exact {
		return nil, errors.New("the source has a query string, which a rule can test only for one path")
	}
	own := len(sources)
	if row.InRepository {
		sources = append(sources, t.servedAt(sources[0], origins)...)
	}
	target, err := ParseTarget(row.Target)
	redirects := make([]*wanted, len(sources))
	for i, source := range sources {
		source = source.Unmangled(t.env)
		isLiteral := row.Match == Exact && (!row.IgnoreCase || source.hasQuery())
		if isLiteral {
			redirects[i] = literalRedirect(source, target)
		} else {
			redirects[i] = pathPatternRedirect(row, source, FormatTarget(target))
		}
		if i < own && row.Example.Path != "" && !isLiteral {
			redirects[i].examples = append(redirects[i].examples, row.Example)
		}
	}
	if row.Match == Exact && !row.InRepository && sources[0].isBarePage() {
		row.Warn("The source looks like a page's path in the repository, but the rule is for just that URL. " +
			"Give the URL that visitors use, with its extension.")
	}
	if row.IgnoreCase && sources[0].hasQuery() {
		row.Warn("The rule matches a source with a query only in the case written.")
	}
	return redirects, err
}

func literalRedirect(source Source, target string) *wanted {
	written := FormatTarget(target)
	return &wanted{
		Redirect: Redirect{Source: source, Target: target},
		written:  written,
		examples: []Example{{Path: source.Path, Location: written}},
	}
}

// A rest is what may follow a source's path in a request.
type rest struct {
	group    string   // the pattern, which is one group
	begins   string   // the text with which it begins, unless it is empty
	examples []string // the most usual one first
}

// restOf returns what may follow a path for a kind of match other than [Pattern].
func restOf(match Match, sourcePath string) rest {
	switch {
	case match == Exact:
		return rest{begins: "\x00", examples: []string{""}} // No path goes on with that.
	case match == Page:
		return rest{group: `(\.[^/.]+)?`, begins: ".", examples: []string{".html", ""}}
	case match == Prefix || strings.HasSuffix(sourcePath, "/"):
		return rest{group: `(.*)`, examples: []string{"any-page", "any-folder/"}}
	}
	return rest{group: `(/.*)?`, begins: "/", examples: []string{"/any-page", "", "/any-folder/"}}
}

// pathPatternRedirect returns the redirect for a path and what may follow it.
func pathPatternRedirect(row *Row, source Source, target string) *wanted {
	rest := restOf(row.Match, source.Path)
	pattern := mapkey.QuotePath(source.Path)
	if row.IgnoreCase {
		pattern = ignoringCase(pattern)
	}
	w := &wanted{
		Redirect:   Redirect{Source: Source{Origin: source.Origin, Pattern: "/" + pattern + rest.group}},
		written:    resolver.QuoteReplacement(target),
		prefix:     strings.ToLower(source.Path),
		restBegins: rest.begins,
	}
	keepsRest := row.KeepRest && rest.group != ""
	base, tail := mapkey.CutQuery(target)
	if keepsRest {
		// What a visitor types must never lengthen the target's host name.
		endsInHost := !isPath(base) && strings.Count(base, "/") == len("//")
		if endsInHost && rest.begins != "/" {
			base += "/"
		}
		w.written = resolver.QuoteReplacement(base) + "$1" + resolver.QuoteReplacement(tail)
	}
	w.Target = replacementOf(w.written)
	for _, text := range rest.examples {
		example := Example{Path: source.Path + text, Location: target}
		if keepsRest {
			example.Location = base + text + tail
		}
		w.examples = append(w.examples, example)
	}
	return w
}

// ignoringCase returns a pattern that matches as another does, in any letter case.
func ignoringCase(pattern string) string {
	if isASCII(pattern) {
		return "(?i:" + pattern + ")"
	}
	return "(?iu:" + pattern + ")"
}

// isBarePage reports whether a source looks like a page's path in the repository.
// Visitors ask for a page by its link, which has an extension, and often a shorter path.
func (s Source) isBarePage() bool {
	return strings.HasPrefix(s.Path, "/content/") && path.Ext(s.Path) == "" && !strings.HasSuffix(s.Path, "/")
}
