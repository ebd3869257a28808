package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/redirect"
)

// A redirectSet holds one redirect for each source, with the row that gave it.
type redirectSet struct {
	redirects []redirect.Redirect
	rows      []listRow
	index     map[redirect.Source]int  // into redirects and rows
	named     map[redirect.Source]bool // the sources of all rows, even of skipped ones
}

// redirectOps returns the operations that turn rows into redirect rules.
func (r *reader) redirectOps(env *resolver.Resolver, rows []listRow) ([]store.Op, error) {
	if len(rows) == 0 {
		return nil, nil
	}
	set, err := r.readRedirects(env, rows)
	if err != nil {
		return nil, err
	}
	var deletions []store.Op
	// If the import has other files than lists, those say what the map tree holds.
	if r.opts.Replace && len(r.contents) == 0 {
		deletions = redirect.Prune(env, set.named)
		tree, err := store.Apply(env.Tree(), deletions)
		if err != nil {
			return nil, err
		}
		env = resolver.New(tree, env.Settings())
	}
	ops, outcomes, err := redirect.Plan(r.ctx, env, set.redirects)
	if err != nil {
		return nil, fileError(rows[0].list.name, err)
	}
	for i, outcome := range outcomes {
		r.setPosition(outcome.Path, set.rows[i].list.name, set.rows[i].Line)
		for _, warning := range outcome.Warnings {
			r.warnRow(set.rows[i], "%s", warning)
		}
	}
	return append(deletions, ops...), nil
}

// readRedirects parses the rows, and skips with a warning those that cannot be rules.
func (r *reader) readRedirects(env *resolver.Resolver, rows []listRow) (*redirectSet, error) {
	var origins []mapkey.Origin
	if host := strings.TrimSpace(r.opts.Host); host != "" {
		var err error
		origins, err = redirect.ParseHost(host)
		if err != nil {
			return nil, store.Errorf(store.Invalid, "the host for the list's paths cannot be used: %v", err)
		}
	}
	set := &redirectSet{index: map[redirect.Source]int{}, named: map[redirect.Source]bool{}}
	for _, row := range rows {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		sources, sourceErr := redirect.ParseSources(row.cell(RoleSource), origins)
		for i := range sources {
			sources[i] = sources[i].Unmangled(env)
			set.named[sources[i]] = true
		}
		target, targetErr := redirect.ParseTarget(row.cell(RoleTarget))
		status, statusErr := redirect.ParseStatus(row.cell(RoleStatus))
		if err := cmp.Or(row.checkSupported(), sourceErr, targetErr, statusErr); err != nil {
			r.skip(row, err)
			continue
		}
		for _, warning := range row.unsupportedOptions() {
			r.warnRow(row, "%s", warning)
		}
		for _, source := range sources {
			if err := set.add(row, redirect.Redirect{Source: source, Target: target, Status: status}); err != nil {
				r.skip(row, err)
			}
		}
	}
	return set, nil
}

// add records a row's redirect. Of two rows for one source in one list, the first
// wins, as in Apache. Of two lists, the later one wins.
func (set *redirectSet) add(row listRow, r redirect.Redirect) error {
	i, seen := set.index[r.Source]
	switch {
	case r.Source.Matches(r.Target):
		return fmt.Errorf("%s would redirect to itself", r.Source)
	case !seen:
		set.index[r.Source] = len(set.rows)
		set.redirects = append(set.redirects, r)
		set.rows = append(set.rows, row)
	case set.rows[i].list == row.list:
		return fmt.Errorf("%s is a duplicate of line %d, which is kept", r.Source, set.rows[i].Line)
	default:
		set.redirects[i] = r
		set.rows[i] = row
	}
	return nil
}

func isYes(cell string) bool {
	return slices.Contains([]string{"true", "yes", "y", "x", "1", "on"}, strings.ToLower(cell))
}

func isNo(cell string) bool {
	return slices.Contains([]string{"false", "no", "n", "0", "off"}, strings.ToLower(cell))
}

// isSet takes any word but a no for a yes: spreadsheets save TRUE in their own language.
func isSet(cell string) bool {
	isForeignNo := slices.Contains([]string{"falsch", "faux", "falso", "onwaar"}, strings.ToLower(cell))
	return cell != "" && !isNo(cell) && !isForeignNo
}

// checkSupported refuses a row whose rule would do what the row does not mean.
func (row listRow) checkSupported() error {
	switch {
	case row.has(roleOffTime):
		return errors.New("it has an expiry, and Sling's rules do not expire: clear the cell to redirect for good")
	case row.has(roleOnTime):
		return errors.New("it has a start time, and Sling's rules apply at once: clear the cell to redirect from now on")
	case row.has(roleEnabled) && !isSet(row.cell(roleEnabled)):
		return errors.New("it is switched off")
	case row.isRegex():
		return errors.New("the source is a regular expression, and a list holds literal URLs: write a rule for it")
	}
	return nil
}

// isRegex reports whether the row says that its source is a regular expression.
func (row listRow) isRegex() bool {
	matchType := strings.ToLower(row.cell(roleMatchType))
	if strings.HasPrefix(matchType, "reg") || isSet(row.cell(roleRegex)) {
		return true
	}
	return strings.HasPrefix(matchType, "auto") && row.looksLikePattern()
}

func (row listRow) looksLikePattern() bool {
	source := row.cell(RoleSource)
	usesGroup := strings.Contains(source, "(") && strings.Contains(row.cell(RoleTarget), "$1")
	return usesGroup || strings.Contains(source, "*")
}

// unsupportedOptions returns a warning for each thing that the row asks for, and
// that its rule does without.
func (row listRow) unsupportedOptions() (sentences []string) {
	if row.looksLikePattern() {
		sentences = append(sentences,
			"The source looks like a pattern, but is taken letter for letter. For many URLs at once, write a rule.")
	}
	if isSet(row.cell(roleIgnoreCase)) {
		sentences = append(sentences,
			"The row says to ignore case, but its rule matches the source only in the case written.")
	}
	if query := row.cell(roleQuery); query != "" && !isYes(query) && !strings.EqualFold(query, "combine") {
		sentences = append(sentences,
			fmt.Sprintf("The row says %.20s for the query string, but Sling always adds the visitor's to the target.", query))
	}
	if row.has(roleCacheControl) {
		sentences = append(sentences, "The row has a Cache-Control header, which Sling's rules cannot send.")
	}
	return sentences
}
