package resolver

import (
	"errors"
	"path"
	"slices"
	"strings"
)

// Location returns the Location header with which a redirect answers req: a
// target that is a path is mapped, and the request's query is kept.
func (r *Resolver) Location(result Result, req Request) (string, error) {
	if result.Kind != Redirect {
		return "", errors.New("only a redirect has a location")
	}
	location := result.Target
	if hasScheme(location) {
		location = encodeUnsafe(location)
	} else {
		target, tail := cutQueryOrFragment(location)
		if target != "" {
			target = path.Clean(target)
		}
		link, err := r.Link(target, req)
		if err != nil {
			return "", err
		}
		location = link + encodeUnsafe(tail)
	}
	if req.Query == "" || result.DropQuery {
		return location, nil
	}
	base, fragment := location, ""
	if at := strings.IndexByte(location, '#'); at >= 0 {
		base, fragment = location[:at], location[at:]
	}
	if strings.Contains(base, "?") {
		return base + "&" + encodeUnsafe(req.Query) + fragment, nil
	}
	return base + "?" + encodeUnsafe(req.Query) + fragment, nil
}

// encodeUnsafe percent-encodes what no URL may hold, and leaves its syntax and
// its escapes alone.
func encodeUnsafe(text string) string {
	if !needsEncoding(text) {
		return text
	}
	var encoded []byte
	for i := range len(text) {
		if c := text[i : i+1]; strings.ContainsAny(c, "?#+[]") || beginsWithEscape(text[i:]) {
			encoded = append(encoded, c...)
		} else {
			encoded = appendEncoded(encoded, c)
		}
	}
	return string(encoded)
}

func beginsWithEscape(text string) bool {
	return len(text) >= 3 && text[0] == '%' && strings.Trim(text[1:3], "0123456789ABCDEFabcdef") == ""
}

// maxRedirects is the number of redirects after which browsers give up.
const maxRedirects = 20

// A Hop is one request of a journey, with its answer.
type Hop struct {
	Request  Request
	Result   Result
	Location string // if the result is a redirect
}

// A Journey is the requests that a browser would make. It has at least one hop.
type Journey struct {
	Hops []Hop
	Loop bool // the redirects come round, or never end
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
	journey := Journey{Hops: make([]Hop, 0, 2)}
	for {
		hop := Hop{Request: req}
		hop.Result, journey.InternalLoop, journey.Err = r.resolve(req, nil, asSling)
		if hop.Result.Kind == Redirect {
			hop.Location, journey.Err = r.Location(hop.Result, req)
		}
		journey.Hops = append(journey.Hops, hop)
		if hop.Result.Kind != Redirect || journey.Err != nil {
			return journey
		}
		next, err := req.followLink(hop.Location)
		if err != nil || next.Host != req.Host && !r.knowsHost(next) {
			journey.Loop = errors.Is(err, errTooLong)
			return journey
		}
		if len(journey.Hops) >= maxRedirects || slices.ContainsFunc(journey.Hops, func(h Hop) bool { return h.Request == next }) {
			journey.Loop = true
			return journey
		}
		req = next
	}
}

// followLink returns the request that a browser makes for a link on the page at r.
func (r Request) followLink(link string) (Request, error) {
	switch {
	case strings.HasPrefix(link, "//"):
		link = r.Scheme + ":" + link
	case strings.HasPrefix(link, "/"):
		link = r.Origin() + link
	case !hasScheme(link):
		r.Path, r.Query = r.Path[:strings.LastIndexByte(r.Path, '/')+1], ""
		link = r.URL() + link
	}
	next, err := ParseRequest(link)
	next.Host, next.Header = strings.ToLower(next.Host), r.Header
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
		if _, found := slices.BinarySearchFunc(r.rules.hosts(), origin.Origin(), compareOrigin); found {
			return true
		}
	}
	return false
}
