package resolver

import (
	"cmp"
	"fmt"
	"strings"
)

// maxHops is the number of internal hops after which Sling gives up.
const maxHops = 100

// maxRewrittenLength stops a rule that doubles its subject on every hop.
const maxRewrittenLength = 8 * MaxURLLength

// Resolve returns where a request leads. An error that one rule causes is a
// [*RuleError].
func (r *Resolver) Resolve(req Request) (Result, error) {
	result, _, err := r.resolve(req, nil, asSling)
	return result, err
}

// TraceResolve is Resolve with the steps that it took, also up to an error.
func (r *Resolver) TraceResolve(req Request) (Result, Trace, error) {
	trace := &tracer{resolver: r}
	result, _, err := r.resolve(req, trace, asSling)
	return result, trace.steps, err
}

// resolve also reports whether it gave up, as Sling does after maxHops.
func (r *Resolver) resolve(req Request, trace *tracer, hosts hostPolicy) (result Result, gaveUp bool, err error) {
	if len(req.Path) > MaxURLLength {
		return Result{}, false, errTooLong
	}
	if !strings.HasPrefix(req.Path, "/") {
		req.Path = "/" + req.Path
	}
	mangled := req.Path
	req.Path = r.settings.unmangle(req.Path)
	trace.request(req, mangled)

	buf := make([]string, 0, 4)
	for hop := range maxHops {
		subject := req.Subject()
		contenders := r.appendIncomingCandidates(make([]*entry, 0, 16), subject, req.Path)
		targets, won, err := firstMatch(buf, contenders, subject)
		if won.entry != nil && won.entry.plugin != nil {
			targets, won, err = result.askPlugins(req, contenders, won, trace)
		}
		if err != nil {
			return Result{}, false, err
		}
		trace.incoming(req, subject, contenders, won, targets)
		if hop == 0 && won.entry != nil {
			result.Source = won.entry.source
		}
		switch {
		case won.entry == nil:
			r.choose(&result, append(buf, req.Path), trace)
			return result, false, nil
		case won.entry.external || result.Kind == Redirect:
			if hosts == writtenHostsOnly && won.strays(subject, targets[0]) {
				return Result{}, false, ErrUnsafeRedirect
			}
			result.Kind, result.Target, result.Status = Redirect, targets[0], cmp.Or(result.Status, r.statusOf(won.entry))
			trace.redirect(result)
			return result, false, nil
		case indexOfRare(targets[0], "://", ':') < 0:
			r.choose(&result, targets, trace)
			return result, false, nil
		}
		next, err := parseHopTarget(targets[0])
		if err != nil {
			return Result{}, false, &RuleError{won.entry.source, err}
		}
		req.Scheme, req.Host, req.Port, req.Path = next.Scheme, next.Host, next.Port, next.Path
		trace.hop(targets[0], req)
	}
	trace.gaveUp(req)
	r.choose(&result, append(buf, req.Path), trace)
	return result, true, nil
}

// indexOfRare is strings.Index, but quicker where text lacks a byte of part.
func indexOfRare(text, part string, rare byte) int {
	if strings.IndexByte(text, rare) < 0 {
		return -1
	}
	return strings.Index(text, part)
}

// parseHopTarget reads an internal target that is a URL. Unlike a request from outside,
// it is not decoded.
func parseHopTarget(target string) (Request, error) {
	switch {
	case len(target) > maxRewrittenLength:
		return Request{}, fmt.Errorf("it loops, and the address has grown past %d bytes", maxRewrittenLength)
	case !hasScheme(target):
		return Request{}, fmt.Errorf(`its result %q holds "://" but is not a URL`, target)
	}
	u, err := splitURL(target)
	return u.request(), err
}

// choose fills the result in from the first candidate that names a resource.
func (r *Resolver) choose(result *Result, candidates []string, trace *tracer) {
	for _, candidate := range candidates {
		path, params := cutPathParams(candidate)
		trace.params(candidate, path)
		if star := indexOfRare(path, "/*", '*'); star >= 0 {
			end := star + len("/*")
			result.Kind, result.Path, result.PathInfo = Star, r.absolute(path[:end]), path[end:]
			trace.star(*result)
			return
		}
		if found, ok := r.search(path, trace); ok {
			result.Kind, result.Path, result.PathInfo, result.Params = Found, found.path, found.info, params
			trace.pathInfo(found.info)
			trace.types(found.path)
			return
		}
	}
	path, params := cutPathParams(candidates[0])
	result.Kind, result.Path, result.Params = Missing, r.absolute(path), params
	if dot := strings.IndexByte(result.Path, '.'); dot >= 0 {
		result.PathInfo = result.Path[dot:]
	}
}

func (r *Resolver) absolute(path string) string {
	if strings.HasPrefix(path, "/") {
		return path
	}
	return r.searchPath[0] + path
}

// search looks a path up, a relative one under each search path in turn.
func (r *Resolver) search(path string, trace *tracer) (foundPath, bool) {
	roots := r.searchPath
	if strings.HasPrefix(path, "/") {
		roots = []string{""}
	}
	for _, root := range roots {
		if len(r.extensions.providers) > 0 {
			if found, ok := r.lookUpAnywhere(root+path, trace); ok {
				return found, true
			}
		} else if found, _, ok := r.tree.lookUp(make([]*Node, 0, 16), root+path, trace); ok {
			return found, true
		}
	}
	return foundPath{}, false
}
