package plugin

import (
	"errors"
	"fmt"
	"strings"
)

// The properties of the built-in plugins.
const (
	// PropName is the header, cookie or query parameter to look at.
	PropName = "name"
	// PropValues lists languages, or values of that name. The first to fit wins.
	PropValues = "values"
	// PropTargets lists a tree, page or URL for each of the values.
	PropTargets = "targets"
	// PropPatterns makes the values regular expressions in Java's syntax, which
	// must match all of the value. A target may then use their groups.
	PropPatterns = "patterns"
	// PropFallback is the target if no value fits. With none, the plugin passes.
	PropFallback = "fallback"
	// PropStatus makes the answer a redirect. A target that is a URL always is one.
	PropStatus = "sling:status"
)

// choices are what the built-in plugins have in common: a target for each value,
// and a fallback.
type choices struct {
	values, targets []string
	fallback        string
	status          int
}

func readChoices(config Config) (choices, error) {
	status, isNumber := config.Int(PropStatus)
	isRedirectStatus := isNumber && status/100 == 3
	c := choices{
		values:   config.Texts(PropValues),
		targets:  config.Texts(PropTargets),
		fallback: config.Text(PropFallback),
		status:   int(status),
	}
	switch {
	case len(c.values) == 0:
		return c, errors.New(`it has no "` + PropValues + `" to choose by`)
	case len(c.values) != len(c.targets):
		return c, fmt.Errorf("it has %d values but %d targets", len(c.values), len(c.targets))
	case config.Has(PropStatus) && !isRedirectStatus:
		return c, fmt.Errorf("%q is not a redirect's status", config.Text(PropStatus))
	}
	for _, target := range c.allTargets() {
		if !strings.HasPrefix(target, "/") && !isURL(target) {
			return c, fmt.Errorf("the target %q is neither a path nor an http or https URL", target)
		}
	}
	return c, nil
}

// allTargets returns the fallback, if there is one, and then the targets.
func (c choices) allTargets() []string {
	if c.fallback == "" {
		return c.targets
	}
	return append([]string{c.fallback}, c.targets...)
}

func isURL(target string) bool {
	return strings.HasPrefix(target, "http://") || strings.HasPrefix(target, "https://")
}

// answer sends the request to a target, with the rest of its path. The empty
// target is a pass.
func (c choices) answer(req Request, target, why string) Answer {
	if target == "" {
		return Answer{Why: why}
	}
	if req.Rest != "" {
		// The slash keeps the rest out of a URL's host.
		path, query, hasQuery := strings.Cut(target, "?")
		target = strings.TrimSuffix(path, "/") + "/" + strings.TrimLeft(req.Rest, "/")
		if hasQuery {
			target += "?" + query
		}
	}
	if c.status != 0 || isURL(target) {
		return Answer{Redirect: target, Status: c.status, Why: why}
	}
	return Answer{Path: target, Why: why}
}

// Trees lists the targets that are fixed paths, and are served without a redirect.
func (c choices) Trees() (trees []string) {
	for _, target := range c.allTargets() {
		if c.status == 0 && strings.HasPrefix(target, "/") && !strings.Contains(target, "$") {
			trees = append(trees, target)
		}
	}
	return trees
}

// linkIfReachable implements [Mapper.Map] by asking the plugin which tree it
// serves to this visitor. It passes unless path lies in that tree, since the link
// would not lead back to it.
func linkIfReachable(p Plugin, path string, from Request) (rest string, ok bool, err error) {
	from.Rest = ""
	from.Query = ""
	answer, err := p.Resolve(from)
	rest, ok = strings.CutPrefix(path, strings.TrimSuffix(answer.Path, "/")+"/")
	return rest, ok && answer.Path != "", err
}
