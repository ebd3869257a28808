package resolver

import (
	"errors"
	"path"
	"strings"
)

// Location returns the Location header with which Sling answers req, oddities
// included. A target that is a path is mapped twice, and so escaped twice. A URL
// has only its line breaks escaped. The request's query follows a "?", even a
// second one. To send a redirect yourself, use [Resolver.Answer].
func (r *Resolver) Location(result Result, req Request) (string, error) {
	if result.Kind != Redirect {
		return "", errors.New("only a redirect has a location")
	}
	return r.slingLocation(result, req, nil)
}

// escapeLineBreaks keeps a header on one line. Sling leaves that to its servlet container.
var escapeLineBreaks = strings.NewReplacer("\r", "%0D", "\n", "%0A")

// slingLocation takes the steps from a redirect's target to its Location header.
func (r *Resolver) slingLocation(result Result, req Request, trace *tracer) (string, error) {
	isPath := !startsWithScheme(result.Target)
	target := result.Target
	if isPath {
		target = r.redirectPath(target, req)
		trace.targetNormalized(result.Target, target)
	}

	location := target
	if (req.Query != "" || req.ForceQuery) && !result.DropQuery {
		location += "?" + req.Query
		trace.queryAppended(target, location)
	}

	if isPath {
		var err error
		if location, err = r.mapTwice(location, req, trace); err != nil {
			return "", err
		}
	}
	location = escapeLineBreaks.Replace(location)
	trace.location(result, req, location)
	return location, nil
}

// redirectPath makes a target absolute below the request's path, and normalises
// all of it, even its query. One that climbs above the root is not normalised.
func (r *Resolver) redirectPath(target string, req Request) string {
	if !strings.HasPrefix(target, "/") {
		target = r.settings.unmangle(req.Path) + "/" + target
	}
	if climbsAboveRoot(target) {
		return target
	}
	return path.Clean(target)
}

func climbsAboveRoot(target string) bool {
	if !strings.Contains(target, "/..") {
		return false
	}
	relative := path.Clean(strings.TrimLeft(target, "/"))
	return relative == ".." || strings.HasPrefix(relative, "../")
}

// mapTwice returns the link to a path, and if that is a path too, the link to that.
func (r *Resolver) mapTwice(target string, req Request, trace *tracer) (string, error) {
	once, err := r.Link(target, req)
	if err != nil {
		return "", err
	}
	trace.targetMapped(target, once)
	if !strings.HasPrefix(once, "/") {
		return once, nil
	}
	twice, err := r.Link(once, req)
	if err != nil {
		return "", err
	}
	trace.targetMappedAgain(once, twice)
	return twice, nil
}
