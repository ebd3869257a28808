package apache

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/rewrite"
)

// flags are what a RewriteRule has in square brackets.
type flags struct {
	status      int // of R, F or G; 0 without them
	isLast      bool
	isProxy     bool
	ignoresCase bool
	noEscape    bool
	dropsQuery  bool
	governs     int      // how many of the next rules it can skip
	blocking    []string // flags that make a redirect something else
	others      []string // flags that a redirect can do without
}

func isFlagList(word string) bool {
	return strings.HasPrefix(word, "[") && strings.HasSuffix(word, "]")
}

func parseFlags(list string) (f flags) {
	for flag := range strings.SplitSeq(strings.Trim(list, "[]"), ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(flag), "=")
		switch strings.ToUpper(name) {
		case "", "QSA", "QSAPPEND": // Sling appends the query in any case.
		case "R", "REDIRECT":
			f.status = 302
			if status, ok := parseStatus(value); ok {
				f.status = status
			} else if value != "" {
				f.blocking = append(f.blocking, flag)
			}
		case "F", "FORBIDDEN":
			f.status = 403
		case "G", "GONE":
			f.status = 410
		case "L", "LAST", "END":
			f.isLast = true
		case "P", "PROXY":
			f.isProxy = true
		case "NC", "NOCASE":
			f.ignoresCase = true
		case "NE", "NOESCAPE":
			f.noEscape = true
		case "QSD", "QSDISCARD":
			f.dropsQuery = true
		case "S", "SKIP":
			count, _ := strconv.ParseUint(value, 10, 16) // Apache takes what is no number for 0.
			f.governs = int(count)
		case "C", "CHAIN":
			f.governs = max(f.governs, 1)
			f.blocking = append(f.blocking, flag)
		case "PT", "PASSTHROUGH":
			f.isLast = true
			f.blocking = append(f.blocking, flag)
		case "N", "NEXT":
			f.blocking = append(f.blocking, flag)
		default:
			f.others = append(f.others, flag)
		}
	}
	return f
}

func (f flags) isRedirect() bool { return f.status >= 300 && f.status < 400 && !f.isProxy }

// action says what a rule does that is no redirect, to follow "it".
func (f flags) action(changesPath bool) string {
	switch {
	case f.isProxy:
		return "fetches from another server"
	case f.status != 0:
		return fmt.Sprint("answers with the status ", f.status)
	case changesPath:
		return "rewrites the path within the server"
	}
	return "keeps requests from the rules after it"
}

// apply gives a redirect's row its status, and says what it does without.
func (f flags) apply(row *redirect.Row) {
	row.Status = f.status
	if f.status == 0 {
		row.Status = 302
		rewrite.Warn(row, "The rule lacks the flag R, so Apache redirects only if the target is on another host.")
	}
	if len(f.blocking) > 0 {
		rewrite.Skip(row, "it has the flag %.40s, for which Sling has nothing", f.blocking[0])
	}
	if len(f.others) > 0 {
		rewrite.Warn(row, "The rule is imported without %.80s, for which Sling has nothing.",
			strings.Join(f.others, ","))
	}
}
