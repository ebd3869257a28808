package ruleform

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
)

// A reach is the requests that a rule is for.
type reach struct {
	origin
	path  string // decoded; unless exact it has no trailing slash, so a whole host has none at all
	exact bool
}

func (r reach) wholeHost() bool { return r.path == "" }

// probeName is a path segment that no rule is likely to single out.
const probeName = "any-page"

// probe returns a request that the rule has to win.
func (r reach) probe() resolver.Request {
	if r.exact {
		return r.at(r.path)
	}
	return r.at(r.path + "/" + probeName)
}

// An intent is what a friendly rule means. It has trees or a target.
type intent struct {
	reach
	trees    []string
	target   string
	status   int
	keepRest bool
}

func (in intent) serves() bool { return len(in.trees) > 0 }

func (in intent) equal(other intent) bool {
	return in.reach == other.reach && slices.Equal(in.trees, other.trees) &&
		in.target == other.target && in.status == other.status && in.keepRest == other.keepRest
}

// url returns what "Requests to" shows.
func (in intent) url() string {
	url := in.String() + showPath(in.path)
	if !in.exact && (in.serves() || in.wholeHost()) {
		url += "/"
	}
	return url
}

func (in intent) fields() Friendly {
	f := blankFriendly(in.url())
	if in.exact {
		f.Scope = Exact
	}
	if in.serves() {
		f.Tree, f.Fallbacks = in.trees[0], strings.Join(in.trees[1:], "\n")
		return f
	}
	f.Action, f.Target, f.Status, f.KeepRest = Redirect, in.target, strconv.Itoa(in.status), in.keepRest || in.exact
	return f
}

// intent reads the fields, and reports each one that is wrong.
func (f Friendly) intent() (intent, Problems) {
	var in intent
	var err error
	problems := Problems{}
	in.reach, err = parseReach(f.URL, f.Scope == Exact)
	problems.add(FieldURL, err)
	switch f.Action {
	case Serve:
		for i, line := range append([]string{f.Tree}, lines(f.Fallbacks)...) {
			tree, err := parseTree(line)
			problems.add([]Field{FieldTree, FieldFallbacks}[min(i, 1)], err)
			if !slices.Contains(in.trees, tree) {
				in.trees = append(in.trees, tree)
			}
		}
	case Redirect:
		in.keepRest = f.KeepRest && !in.exact
		in.target, err = parseTarget(f.Target)
		problems.add(FieldTarget, err)
		if in.status, _ = strconv.Atoi(f.Status); !isRedirectStatus(in.status) {
			problems.add(FieldStatus, errors.New("choose 301, 302, 303, 307 or 308"))
		}
	default:
		problems.add(FieldAction, errors.New("choose whether to serve pages or to redirect"))
	}
	return in, problems
}

func isRedirectStatus(status int) bool {
	return slices.Contains([]int{301, 302, 303, 307, 308}, status)
}

// maxTextLength keeps a rule, once escaped, within what a node's path and a
// pattern may hold.
const maxTextLength = 2000

var errControl = errors.New("this holds a line break or another control character: take it out")

func checkText(text, ifEmpty string) error {
	switch {
	case text == "":
		return errors.New(ifEmpty)
	case len(text) > maxTextLength:
		return fmt.Errorf("this is longer than the limit of %d bytes", maxTextLength)
	case strings.ContainsFunc(text, unicode.IsControl):
		return errControl
	}
	return nil
}

func parseReach(text string, exact bool) (reach, error) {
	if err := checkText(text, "enter a URL, such as https://www.example.com/"); err != nil {
		return reach{}, err
	}
	switch {
	case strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//"):
		return reach{}, fmt.Errorf("put a host in front, as in www.example.com%.80s", text)
	case strings.ContainsAny(text, "?#"):
		return reach{}, errors.New("rules see neither a query nor a fragment: leave out the ? or # and what follows it")
	case strings.HasSuffix(text, "/*"):
		return reach{}, errors.New("leave out the *: a rule can cover everything below its URL without one")
	}
	o, path, _, err := parseURL(text)
	if err != nil {
		return reach{}, err
	}
	if strings.Contains(path+"/", "/../") || strings.Contains(path+"/", "/./") {
		return reach{}, errors.New("browsers never send . or .. in a path: write the URL without them")
	}
	if !exact {
		path = strings.TrimRight(path, "/")
	}
	return reach{o, path, exact}, nil
}

func parseTree(text string) (string, error) {
	if err := checkText(text, "enter a repository path, such as /content/site/en"); err != nil {
		return "", err
	}
	if schemeText.MatchString(text) {
		return "", errors.New("this is a URL: enter a repository path, or choose to redirect")
	}
	tree := cmp.Or(strings.TrimRight(text, "/"), "/")
	return tree, resolver.CheckPath(tree)
}

// parseTarget gives a URL its scheme, and a slash after its host, so that
// nothing appended to it can change the host.
func parseTarget(text string) (string, error) {
	if err := checkText(text, "enter the URL or the path to send visitors to"); err != nil {
		return "", err
	}
	if strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//") {
		return text, nil
	}
	o, _, rest, err := parseURL(text)
	if err == nil && !schemeText.MatchString(text) && !strings.ContainsAny(o.host, ".:") && o.port == defaultPort(o.scheme) {
		return "", errors.New("begin a path with a slash, or a URL with https://")
	}
	return o.String() + "/" + strings.TrimPrefix(rest, "/"), err
}

// lines returns the lines of a text area that are not blank, trimmed.
func lines(text string) []string {
	var kept []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			kept = append(kept, line)
		}
	}
	return kept
}
