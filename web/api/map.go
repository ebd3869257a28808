package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A MapAnswer is the response that gives the links to a path, or in Error why there are none.
type MapAnswer struct {
	Path      string         `json:"path"`
	URLs      []string       `json:"urls,omitempty"`      // the best first
	Truncated bool           `json:"truncated,omitempty"` // there are more than these
	Trace     resolver.Trace `json:"trace,omitempty"`
	Error     string         `json:"error,omitempty"`
}

// Map gives the links to one path as GET /api/v1/map does. The request is the URL
// of the page that holds the link, or "".
func Map(r *resolver.Resolver, path, request string, header resolver.Header, trace bool) MapAnswer {
	response, err := engineQuery{env: r, header: header, trace: trace}.mapPath(path, request)
	response.Error = errorText(err)
	return response
}

func (s *server) getMap(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, engine, err := s.readEngineQuery(r, "path", "request")
	if err != nil {
		return err
	}
	response, err := engine.mapPath(q.Get("path"), q.Get("request"))
	if isCallersError(err) {
		return store.Errorf(store.Invalid, "%v", err)
	}
	response.Error = errorText(err)
	return writeJSON(w, response)
}

// mapPath leaves Error empty. With an error, the response still has the path and the trace so far.
func (q engineQuery) mapPath(path, fromURL string) (MapAnswer, error) {
	response := MapAnswer{Path: path}
	var from resolver.Request
	var err error
	if fromURL != "" {
		from, err = resolver.ParseRequest(fromURL)
		if err != nil {
			return response, err
		}
	}
	from.Header = q.header
	var links resolver.Links
	if q.trace {
		links, response.Trace, err = q.env.TraceMap(path, from)
	} else {
		links, err = q.env.Map(path, from)
	}
	if err != nil {
		return response, err
	}
	response.URLs = links.URLs
	response.Truncated = links.Truncated
	return response, nil
}
