package edge

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
)

const (
	// restMark stands for what follows a beginning, in a key and in a target.
	restMark = "<rest>"
	// maxPath and maxRow keep a row within the 1024 bytes that Apache reads as
	// one line, and a key within one of nginx's buckets.
	maxPath = 400
	maxRow  = 1000
	tooLong = "its URL or its target is too long for a server's table"
)

// plainPath matches the paths whose rest a server may copy into a Location,
// unless oddPath does too: no other spelling of them is as plain, and the
// engine would encode them in the same way. The lines for Apache in
// docs/edge.md repeat both.
const (
	plainPath = `(?:[\w/.!~*'():@&=$,;+\[\]-]|%(?:2[02]|[35][CE]|60|7[B-D]|[89A-F][0-9A-F]))+`
	oddPath   = `\.\.|/_[^/_]*_`
)

var (
	isPlain    = regexp.MustCompile(`^` + plainPath + `$`).MatchString
	isOdd      = regexp.MustCompile(oddPath).MatchString
	isLocation = regexp.MustCompile(`^(?:https?://[^/?#]|/$|/[^/])`).MatchString
	// restInPlace matches a target whose rest comes after the host, and before any fragment.
	restInPlace = regexp.MustCompile(`^https?://[^/?#<]+[/?][^#<]*` + restMark + `[^<]*$`).MatchString
)

// An answer is what a row says. The zero value passes the request on.
type answer struct {
	status int    // 0 if the target is a page to serve
	target string // percent-encoded
}

func (a answer) passes() bool { return a == answer{} }

func (a answer) String() string {
	switch {
	case a.passes():
		return "pass"
	case a.status == 0:
		return "page|" + a.target
	}
	return strconv.Itoa(a.status) + "|" + a.target
}

// after returns the answer for a rest that begins with text.
func (a answer) after(text string) answer {
	return answer{a.status, strings.Replace(a.target, restMark, encodePath(text)+restMark, 1)}
}

// whole returns the answer for an empty rest.
func (a answer) whole() answer { return answer{a.status, strings.Replace(a.target, restMark, "", 1)} }

var browserSigns = strings.NewReplacer("%2B", "+", "%5B", "[", "%5D", "]")

// encodePath spells a path as browsers send it.
func encodePath(text string) string {
	return browserSigns.Replace(strings.TrimPrefix(resolver.Request{Path: text}.URL(), "://"))
}

// ask returns the engine's answer for one path, or why a row cannot hold it.
// The result tells who took the request in either case.
func (p *planner) ask(h host, path string) (answer, resolver.Result, error) {
	req := h.request
	req.Path = path
	result, location, err := p.site.Answer(req)
	switch {
	case err != nil:
		return answer{}, result, err
	case p.asksPlugin(req, result):
		return answer{}, result, errPlugin
	case p.hidden[result.Source]:
		return answer{}, result, nil
	case result.Kind == resolver.Found && result.Source.Kind == resolver.FromVanity:
		page, err := p.page(result.Path + result.PathInfo)
		return page, result, err
	case result.Kind != resolver.Redirect:
		return answer{}, result, nil
	case !slices.Contains([]int{301, 302, 303, 307, 308}, result.Status):
		return answer{}, result, fmt.Errorf("its status is %d, and not 301, 302, 303, 307 or 308", result.Status)
	case !isLocation(location) || strings.ContainsFunc(location, needsEscape):
		return answer{}, result, errors.New("its target is neither an http or https URL nor a path from the root")
	case strings.Contains(location, unlistedName):
		return answer{}, result, errors.New("its target depends on the host that was asked for")
	case location[0] == '/' && !h.unlisted():
		location = h.origin() + location
	}
	return answer{result.Status, location}, result, nil
}

// needsEscape reports whether a character would mean something in a server's file.
func needsEscape(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`"\|<>{}`, r) }

var errPlugin = errors.New("a plugin has a say in the answer")

func (p *planner) asksPlugin(req resolver.Request, result resolver.Result) bool {
	if !p.site.UsesHeaders() {
		return false
	}
	_, steps, _ := p.site.TraceResolve(req) // It has just been answered.
	if strings.HasPrefix(result.Target, "/") {
		_, more, _ := p.site.TraceMap(result.Target, req)
		steps = append(steps, more...)
	}
	return slices.ContainsFunc(steps, func(step resolver.Step) bool { return step.Kind == resolver.StepPlugin })
}

func (p *planner) page(at string) (answer, error) {
	switch {
	case resolver.Within(at, path.Join("/", p.site.Settings().MapLocation)) || resolver.Within(at, path.Dir(resolver.EnvironmentsPath)):
		return answer{}, errors.New("rules and settings are not served")
	case strings.ContainsAny(at, `?#%\`) || strings.ContainsFunc(at, unicode.IsControl):
		return answer{}, errors.New("its page's path has a character that a server may misread")
	}
	return answer{target: encodePath(at)}, nil
}

// askBelow returns the one answer for all that follows a beginning. It tries a
// rest that could complete a percent escape, and one that could not.
func (p *planner) askBelow(h host, c claim) (answer, error) {
	switch {
	case c.Plugin != "":
		return answer{}, errPlugin
	case c.ending == opaque:
		return answer{}, errors.New("its pattern is more than a URL or the beginning of one")
	case c.Status == 0 || c.Source.Kind == resolver.FromVanity:
		return answer{}, nil
	case !isPlain(encodePath(c.text)) || isOdd(c.text):
		return answer{}, errors.New("its path has characters that servers and the engine read differently")
	}
	var answers []answer
	for _, rest := range [...]string{"ab0waymark0", "zy1waymark1"} {
		a, result, err := p.ask(h, c.text+rest)
		a.target = strings.ReplaceAll(a.target, rest, restMark)
		switch carried := strings.Contains(result.Target, rest); {
		case err != nil:
			return answer{}, err
		case result.Source != c.Source:
			return answer{}, takenBy(result.Source)
		case carried && strings.HasPrefix(result.Target, "/"):
			return answer{}, errors.New("its target is a path, and the link to each page there has to be worked out: write the target as a whole URL")
		case carried && !restInPlace(a.target):
			return answer{}, errRestMisplaced
		}
		answers = append(answers, a)
	}
	if answers[0] != answers[1] {
		return answer{}, errRestMisplaced
	}
	return answers[0], nil
}

var errRestMisplaced = errors.New("the rest of the path does not go once, as it is, into its target's path or query")

func takenBy(winner resolver.Source) error {
	if winner == (resolver.Source{}) {
		return errors.New(unreachable)
	}
	return fmt.Errorf("%s comes first", winner)
}
