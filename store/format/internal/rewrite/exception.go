package rewrite

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/table"
)

// maxComparisons bounds the work of comparing a file's rows with its exceptions.
const maxComparisons = 50_000_000

// An Exception is a rule that is no redirect, and that keeps the requests that it
// matches from the rules after it. Sling has no such rule, so those redirect more
// than they did.
type Exception struct {
	paths     *pathSet
	line      int
	isCertain bool
}

// NewException returns the exception for the source of a row. It is certain if no
// condition limits it.
func NewException(row redirect.Row, isCertain bool) Exception {
	return Exception{paths: pathsOf(row), line: row.Line, isCertain: isCertain}
}

// AddAfter adds rows that come after some exceptions. A row that they hide is
// skipped, and one that they may hide in part gets a warning.
func (l *List) AddAfter(exceptions []Exception, rows ...redirect.Row) {
	for _, row := range rows {
		if row.Skip == nil && len(exceptions) > 0 {
			l.comparisons += len(exceptions)
			if l.comparisons > maxComparisons {
				l.Err = fmt.Errorf("%w: too many rules that are no redirects come before its redirects, so take those out",
					table.ErrTooLarge)
				return
			}
			checkExceptions(&row, exceptions)
		}
		l.Add(row)
	}
}

func checkExceptions(row *redirect.Row, exceptions []Exception) {
	paths := pathsOf(*row)
	for _, exception := range exceptions {
		switch {
		case !paths.mayOverlap(exception.paths):
			continue
		case paths.isWhole && exception.isCertain && exception.paths.isKnown():
			Skip(row, "it never applies, since line %d takes its requests first", exception.line)
		default:
			Warn(row, "Line %d may take some of this row's requests first. It is not imported, so the rule redirects those too.",
				exception.line)
		}
		return
	}
}

// A pathSet is the paths that a row's source stands for.
type pathSet struct {
	prefix
	ignoreCase bool
	pattern    string
	compiled   *regexp.Regexp // nil if Go cannot read the pattern
	isCompiled bool
}

func pathsOf(row redirect.Row) *pathSet {
	set := &pathSet{ignoreCase: row.IgnoreCase}
	path := decode(row.Source)
	switch row.Match {
	case redirect.Pattern:
		set.pattern = row.Source
		set.prefix = prefixOf(row.Source)
	case redirect.Exact:
		set.pattern = "^" + resolver.Quote(path) + "$"
		set.prefix = prefix{text: path, isWhole: true}
	default:
		set.pattern = "^" + resolver.Quote(path)
		if row.Match == redirect.Subtree && !strings.HasSuffix(path, "/") {
			set.pattern += "(/|$)"
		}
		set.prefix = prefix{text: path}
	}
	return set
}

// isKnown reports whether the set can tell which paths it has.
func (s *pathSet) isKnown() bool {
	if !s.isCompiled {
		s.isCompiled = true
		flags := ""
		if s.ignoreCase {
			flags = "(?i)"
		}
		s.compiled, _ = regexp.Compile(flags + s.pattern)
	}
	return s.compiled != nil
}

// mayOverlap reports false only if no path is in both sets.
func (s *pathSet) mayOverlap(other *pathSet) bool {
	shared := min(len(s.text), len(other.text))
	switch {
	case !strings.EqualFold(s.text[:shared], other.text[:shared]):
		return false
	case s.isWhole && other.isKnown():
		return other.compiled.MatchString(s.text)
	case other.isWhole && s.isKnown():
		return s.compiled.MatchString(other.text)
	}
	return true
}
