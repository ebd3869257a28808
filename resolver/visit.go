package resolver

import "strings"

// A Layer is one of the things that a request passes on its way to a page.
type Layer string

// The layers, in the order in which a request meets them.
const (
	LayerHTTPD           Layer = "httpd"
	LayerDispatcher      Layer = "dispatcher"
	LayerSling           Layer = "sling"
	LayerRedirectManager Layer = "redirect-manager" // of ACS Commons
	LayerPage            Layer = "page"             // the page's own cq:redirectTarget
)

// Title returns the layer's name for people.
func (l Layer) Title() string {
	switch l {
	case LayerHTTPD:
		return "Apache"
	case LayerDispatcher:
		return "Dispatcher"
	case LayerSling:
		return "Sling"
	case LayerRedirectManager:
		return "Redirect Manager"
	case LayerPage:
		return "Page"
	}
	return string(l)
}

// A Doubt is a line of configuration that could change an answer, and that
// Waymark does not understand or has no value for.
type Doubt struct {
	Source Source `json:"source"`
	Text   string `json:"text"`
	// Variable is the name that has no value, if that is the doubt.
	Variable string `json:"variable,omitempty"`
}

// Visit is [Resolver.Follow] for the whole way that a visitor's request takes:
// through Apache and the dispatcher, if the environment has them, then Sling's
// resolver, the Redirect Manager and the page. Where Waymark does not have all the
// pages, or knows nothing of the host, the last result is [Unknown].
func (r *Resolver) Visit(req Request) Journey {
	ask := func(req Request) (Hop, bool, error) { return r.visitOnce(req, nil) }
	return followRedirects(req, ask, ParseVisit, r.staysOnSite)
}

// TraceVisit is Visit with the steps of each hop.
func (r *Resolver) TraceVisit(req Request) (Journey, []Trace) {
	var traces []Trace
	ask := func(req Request) (Hop, bool, error) {
		trace := &tracer{resolver: r}
		hop, gaveUp, err := r.visitOnce(req, trace)
		traces = append(traces, trace.steps)
		return hop, gaveUp, err
	}
	journey := followRedirects(req, ask, ParseVisit, r.staysOnSite)
	return journey, traces
}

// FirstHop returns the first hop of [Resolver.Visit], and follows no redirect.
func (r *Resolver) FirstHop(req Request) (Hop, error) {
	hop, _, err := r.visitOnce(req, nil)
	return hop, err
}

// staysOnSite reports whether a redirect leads to a host for which Waymark can answer.
func (r *Resolver) staysOnSite(from, to Request) bool {
	if to.Host == from.Host || r.knowsHost(to) {
		return true
	}
	front := r.front()
	if front == nil {
		return false
	}
	// A virtual host often takes every name, and so says nothing about which are the site's.
	differsByWWW := strings.TrimPrefix(to.Host, "www.") == strings.TrimPrefix(from.Host, "www.")
	return differsByWWW || front.apache.NamesHost(to.Host)
}

// visitOnce takes one request through the layers, until one of them answers it.
// gaveUp is that of [resolveEnd].
func (r *Resolver) visitOnce(req Request, trace *tracer) (hop Hop, gaveUp bool, err error) {
	hop.Request = req
	if len(req.Path) > MaxURLLength {
		return hop, false, errTooLong
	}
	if front := r.front(); front != nil {
		if !front.passApache(&hop, trace) || !r.passDispatcher(front, &hop, trace) {
			return hop, false, nil
		}
		req = *hop.Sent
	}

	hop.By = LayerSling
	trace.enter(LayerSling)
	var end resolveEnd
	hop.Result, end, err = r.resolve(req, trace, anyRedirectHost)
	if err != nil {
		return hop, false, err
	}
	if hop.Result.Kind == Redirect {
		hop.Location, err = r.slingLocation(hop.Result, req, trace)
		return hop, end.gaveUp, err
	}
	if !r.applyRedirectManager(&hop, trace) && !r.applyPageRedirect(&hop, trace) {
		r.markUnknown(&hop, end, trace)
	}
	return hop, end.gaveUp, nil
}

// SlingRequest returns the request that Sling gets, if it gets one: Sent if Apache
// stands in front of it, and otherwise Request.
func (h Hop) SlingRequest() Request {
	if h.Sent != nil {
		return *h.Sent
	}
	return h.Request
}
