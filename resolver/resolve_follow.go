package resolver

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxRedirects is the number of redirects after which browsers give up.
const maxRedirects = 20

// A Hop is one request of a [Journey], with its answer.
type Hop struct {
	Request  Request
	Result   Result
	Location string // if the result is a redirect

	// Only [Resolver.Visit] fills the rest in.

	By          Layer         // the layer that answers
	Sent        *Request      // what Apache hands on, if it does
	RewrittenBy Source        // the last of Apache's rules to change what it hands on
	Unknown     UnknownReason // if the result is Unknown
	Doubts      []Doubt
}

// A Journey is a chain of redirects: the requests that a browser would make, one
// after another. It has at least one hop.
type Journey struct {
	Hops []Hop
	Loop bool // a request is repeated, or the redirects never end
	// InternalLoop means that internal rules handed the last request on until Sling
	// gave up. The last hop's result is then that of the path at which it stopped.
	InternalLoop bool
	Err          error // why the last hop has no result
}

// Last returns the hop at which the journey ends.
func (j Journey) Last() Hop { return j.Hops[len(j.Hops)-1] }

// Follow resolves a request and then its redirects, until they reach an answer
// or leave for a host that no rule knows.
func (r *Resolver) Follow(req Request) Journey {
	staysOnSite := func(from, to Request) bool { return to.Host == from.Host || r.knowsHost(to) }
	return followRedirects(req, r.resolveOnce, ParseRequest, staysOnSite)
}

// resolveOnce is the hop of a request that only Sling answers. gaveUp is that of [resolveEnd].
func (r *Resolver) resolveOnce(req Request) (hop Hop, gaveUp bool, err error) {
	hop.Request = req
	var end resolveEnd
	hop.Result, end, err = r.resolve(req, nil, anyRedirectHost)
	if hop.Result.Kind == Redirect {
		hop.Location, err = r.Location(hop.Result, req)
	}
	return hop, end.gaveUp, err
}

// followRedirects does what a browser does. It asks for a request, and then for each
// redirect's location as parse reads it, for as long as that stays on the site.
func followRedirects(
	req Request,
	ask func(Request) (hop Hop, gaveUp bool, err error),
	parse func(url string) (Request, error),
	staysOnSite func(from, to Request) bool,
) Journey {
	journey := Journey{Hops: make([]Hop, 0, 2)}
	for {
		var hop Hop
		hop, journey.InternalLoop, journey.Err = ask(req)
		journey.Hops = append(journey.Hops, hop)
		if hop.Result.Kind != Redirect || journey.Err != nil {
			return journey
		}

		next, err := req.followLink(hop.Location, parse)
		if err != nil {
			// A loop that lengthens the URL each time ends at the limit on length.
			journey.Loop = errors.Is(err, errTooLong)
			return journey
		}
		if !staysOnSite(req, next) {
			return journey
		}
		repeated := slices.ContainsFunc(journey.Hops, func(h Hop) bool { return h.Request == next })
		if repeated || len(journey.Hops) >= maxRedirects {
			journey.Loop = true
			return journey
		}
		req = next
	}
}

// followLink returns the request that a browser makes for a link on the page at r.
func (r Request) followLink(link string, parse func(string) (Request, error)) (Request, error) {
	link = encodeUnsafe(link)
	switch {
	case startsWithScheme(link) && !hasScheme(link):
		return Request{}, fmt.Errorf("the link %q leads to no web server", link)
	case strings.HasPrefix(link, "//"):
		link = r.Scheme + ":" + link
	case strings.HasPrefix(link, "/"):
		link = r.Origin() + link
	case !hasScheme(link):
		folder := r
		folder.Path = r.Path[:strings.LastIndexByte(r.Path, '/')+1]
		folder.RawPath = ""
		folder.Query = ""
		folder.ForceQuery = false
		link = folder.URL() + link
	}
	next, err := parse(link)
	next.Host = strings.ToLower(next.Host)
	next.Header = r.Header
	return next, err
}

// knowsHost reports whether the map tree has a rule for the request, or its host.
func (r *Resolver) knowsHost(req Request) bool {
	if r.rules.firstRuleFor(req) != nil {
		return true
	}
	for _, scheme := range [...]string{req.Scheme, "http", "https"} {
		origin := Request{Scheme: scheme, Host: req.Host}
		if scheme == req.Scheme {
			origin.Port = req.Port
		}
		if _, known := r.Host(origin.Origin()); known {
			return true
		}
	}
	return false
}
