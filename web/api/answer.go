package api

import "github.com/waymark/waymark/resolver"

// A ResolveAnswer says where a URL leads, or in Error why that cannot be told.
// The fields from Kind to Status are those of [resolver.Result].
type ResolveAnswer struct {
	URL       string            `json:"url"`
	Kind      resolver.Kind     `json:"kind,omitempty"`
	Path      string            `json:"path,omitempty"`
	PathInfo  string            `json:"pathInfo,omitempty"`
	Params    map[string]string `json:"params,omitempty"`
	Target    string            `json:"target,omitempty"`
	Status    int               `json:"status,omitempty"`
	Selectors []string          `json:"selectors,omitempty"`
	Extension string            `json:"extension,omitempty"`
	Suffix    string            `json:"suffix,omitempty"`
	Location  string            `json:"location,omitempty"` // a redirect's Location header
	Vary      []string          `json:"vary,omitempty"`     // the headers on which the answer depends
	Trace     resolver.Trace    `json:"trace,omitempty"`
	Error     string            `json:"error,omitempty"`
}

// A MapAnswer gives the links to a path, or in Error why there are none.
type MapAnswer struct {
	Path      string         `json:"path"`
	URLs      []string       `json:"urls,omitempty"`      // the best first
	Truncated bool           `json:"truncated,omitempty"` // there are more than these
	Trace     resolver.Trace `json:"trace,omitempty"`
	Error     string         `json:"error,omitempty"`
}

// Resolve answers one question as the API does.
func Resolve(r *resolver.Resolver, url string, header resolver.Header, trace bool) ResolveAnswer {
	answer, err := resolveURL(r, url, header, trace)
	answer.Error = errorText(err)
	return answer
}

// Map answers one question as the API does. The request is the URL of the page
// that holds the link, or "".
func Map(r *resolver.Resolver, path, request string, header resolver.Header, trace bool) MapAnswer {
	answer, err := mapPath(r, path, request, header, trace)
	answer.Error = errorText(err)
	return answer
}

func resolveURL(r *resolver.Resolver, url string, header resolver.Header, trace bool) (ResolveAnswer, error) {
	answer := ResolveAnswer{URL: url}
	request, err := resolver.ParseRequest(url)
	if err != nil {
		return answer, err
	}
	request.Header = header
	var result resolver.Result
	if trace {
		result, answer.Trace, err = r.TraceResolve(request)
	} else {
		result, err = r.Resolve(request)
	}
	if err != nil {
		return answer, err
	}
	answer.Kind, answer.Path, answer.PathInfo, answer.Params = result.Kind, result.Path, result.PathInfo, result.Params
	answer.Selectors, answer.Extension, answer.Suffix = result.Parts()
	answer.Vary = result.Vary
	if result.Kind == resolver.Redirect {
		answer.Target, answer.Status = result.Target, result.Status
		// The target stands even if no header can be made of it.
		if location, err := r.Location(result, request); err == nil {
			answer.Location = location
		}
	}
	return answer, nil
}

func mapPath(r *resolver.Resolver, path, request string, header resolver.Header, trace bool) (answer MapAnswer, err error) {
	answer.Path = path
	var from resolver.Request
	if request != "" {
		if from, err = resolver.ParseRequest(request); err != nil {
			return answer, err
		}
	}
	from.Header = header
	var links resolver.Links
	if trace {
		links, answer.Trace, err = r.TraceMap(path, from)
	} else {
		links, err = r.Map(path, from)
	}
	if err == nil {
		answer.URLs, answer.Truncated = links.URLs, links.Truncated
	}
	return answer, err
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
