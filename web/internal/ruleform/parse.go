package ruleform

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// parse reads the plain fields, and reports each one that is wrong.
func (f PlainFields) parse() (plainRule, FieldErrors) {
	errs := FieldErrors{}
	covered, err := parseCoverage(f.URL, f.Scope == Exact)
	errs.add(FieldURL, err)
	rule := plainRule{coverage: covered}

	switch f.Action {
	case Serve:
		tree, err := parseTree(f.Tree)
		errs.add(FieldTree, err)
		rule.trees = []string{tree}
		for _, line := range lines(f.Fallbacks) {
			fallback, err := parseTree(line)
			errs.add(FieldFallbacks, err)
			if !slices.Contains(rule.trees, fallback) {
				rule.trees = append(rule.trees, fallback)
			}
		}
	case Redirect:
		rule.keepRest = f.KeepRest && !rule.exact
		rule.target, err = parseTarget(f.Target)
		errs.add(FieldTarget, err)
		rule.status, err = mapkey.ParseRedirectStatus(f.Status)
		errs.add(FieldStatus, err)
	default:
		errs.add(FieldAction, errors.New("choose whether to serve pages or to redirect"))
	}
	return rule, errs
}

// parseCoverage reads the field "Requests to".
func parseCoverage(text string, exact bool) (coverage, error) {
	if err := checkText(text, "enter a URL, such as https://www.example.com/"); err != nil {
		return coverage{}, err
	}
	switch {
	case isPath(text):
		return coverage{}, fmt.Errorf("put a host in front, as in www.example.com%.80s", text)
	case strings.ContainsAny(text, "?#"):
		return coverage{}, errors.New("rules see neither a query nor a fragment: leave out the ? or # and what follows it")
	case strings.HasSuffix(text, "/*"):
		return coverage{}, errors.New("leave out the *: a rule can cover everything below its URL without one")
	}
	u, path, err := parseURL(text)
	if err != nil {
		return coverage{}, err
	}
	if strings.Contains(path+"/", "/../") || strings.Contains(path+"/", "/./") {
		return coverage{}, errors.New("browsers never send . or .. in a path: write the URL without them")
	}
	if !exact {
		path = strings.TrimRight(path, "/")
	}
	return coverage{origin: u.Origin, path: path, exact: exact}, nil
}

// parseTree reads a repository path to serve pages from.
func parseTree(text string) (string, error) {
	if err := checkText(text, "enter a repository path, such as /content/site/en"); err != nil {
		return "", err
	}
	if mapkey.HasScheme(text) {
		return "", errors.New("this is a URL: enter a repository path, or choose to redirect")
	}
	tree := cmp.Or(strings.TrimRight(text, "/"), "/")
	return tree, resolver.CheckPath(tree)
}

// parseTarget reads where a redirect leads. A URL gets its scheme, and a slash
// after its host, so that nothing appended to it can change the host.
func parseTarget(text string) (string, error) {
	if err := checkText(text, "enter the URL or the path to send visitors to"); err != nil {
		return "", err
	}
	if isPath(text) {
		return text, nil
	}
	if !mapkey.HasHost(text) {
		return "", errors.New("begin a path with a slash, or a URL with https://")
	}
	u, _, err := parseURL(text)
	if err != nil {
		return "", err
	}
	return u.Origin.String() + "/" + strings.TrimPrefix(u.Rest, "/"), nil
}

// parseURL reads a typed URL, and decodes its path.
func parseURL(text string) (u mapkey.URL, path string, err error) {
	u, err = mapkey.ParseURL(text)
	if err != nil {
		return u, "", err
	}
	req, err := u.Request()
	return u, req.Path, err
}

func isPath(text string) bool { return strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//") }

// maxTextLength keeps a rule, once escaped, within what a node's path and a
// pattern may hold.
const maxTextLength = 2000

var errControlCharacter = errors.New("this holds a line break or another control character: take it out")

// checkText refuses text that is too long, or holds a control character. Empty
// text is refused with the message ifEmpty.
func checkText(text, ifEmpty string) error {
	switch {
	case text == "":
		return errors.New(ifEmpty)
	case len(text) > maxTextLength:
		return fmt.Errorf("this is longer than the limit of %d bytes", maxTextLength)
	case strings.ContainsFunc(text, unicode.IsControl):
		return errControlCharacter
	}
	return nil
}

// lines returns the lines of a text area that are not blank, trimmed.
func lines(text string) []string {
	var kept []string
	for line := range strings.Lines(text) {
		if trimmed := strings.TrimSpace(line); trimmed != "" {
			kept = append(kept, trimmed)
		}
	}
	return kept
}
