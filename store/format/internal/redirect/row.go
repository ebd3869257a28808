package redirect

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver/mapkey"
)

// A Row is one redirect as a list gives it, whatever the list's format. A reader
// says what the row means, and this package finds the rules that do the same.
type Row struct {
	File string // as notes name it
	Line int

	// Origins are the hosts of a source that names none. Without any, the row is
	// for the import's host, or else for every host.
	Origins []mapkey.Origin
	// Source is a URL or a path with percent codes, as [ParseSources] reads it.
	// For [Pattern] it is a regular expression.
	Source     string
	Match      Match
	IgnoreCase bool

	// Target is a URL or a path with percent codes. For [Pattern], $0 to $9 stand
	// for groups, and a backslash makes the next character plain text.
	Target string
	// KeepRest adds to the target's path what follows the source in the request.
	// It is for [Subtree], [Prefix] and [Page].
	KeepRest bool
	Status   int // 0 means 301

	// InRepository says that the source and the target are paths of the repository,
	// so that the row is also for the URLs at which the hosts serve its source.
	InRepository bool

	// FirstWins says that the first row of the file that matches a request
	// answers it. Otherwise the narrowest row does.
	FirstWins bool

	Skip     error    // why the row cannot be imported, if it cannot
	Warnings []string // sentences about what the row's rule does without
	Example  Example  // optional; without it, one is made from the source
}

// Warn adds a sentence to the row's warnings, which copies of the row may share.
func (row *Row) Warn(format string, args ...any) {
	row.Warnings = append(slices.Clip(row.Warnings), fmt.Sprintf(format, args...))
}

// A Match says which paths a row's source stands for.
type Match int

// The kinds of match.
const (
	// Exact is the source's path alone.
	Exact Match = iota
	// Subtree is the path and all below it: /a covers /a and /a/b, but not /ab.
	// The rest of /a/b is "/b". A source that ends in a slash is a [Prefix].
	Subtree
	// Prefix is each path that begins with the source: /a covers /ab too.
	Prefix
	// Page is the path with one extension or none. The rest of /a.html is ".html".
	Page
	// Pattern is each path in which a regular expression is found, so it needs ^
	// and $ to cover a whole path. The path is decoded, begins with a slash and
	// has no query. The target takes the place of the whole path.
	Pattern
)

// An Example is a request that a row answers, with the answer that it means.
type Example struct {
	Path     string // decoded
	Location string // a URL, or a path on the request's host, with percent codes
}
