package shorturls

import "github.com/waymark/waymark/resolver"

// A pageLink is the URL at which the public finds a page.
type pageLink struct {
	request resolver.Request
	hasHost bool // if false, no host is known to serve the page, and request is for localhost
}

// linkTo returns the page's own link if that names a host. Otherwise it puts the
// link on the first host that serves the page, or on localhost.
func linkTo(env *resolver.Resolver, page string) pageLink {
	link, _ := env.Link(resolver.PagePath(page), resolver.Request{}) // After an error, link is "".
	hasHost := link != "" && link[0] != '/'
	if !hasHost {
		origin := "http://localhost"
		if hosts := env.Servers(page); len(hosts) > 0 {
			origin = hosts[0].Origin()
			hasHost = true
		}
		link = origin + link
	}
	req, err := resolver.ParseRequest(link)
	if err != nil {
		return pageLink{request: resolver.Request{Scheme: "http", Host: "localhost", Path: resolver.PagePath(page)}}
	}
	return pageLink{request: req, hasHost: hasHost}
}

// origin returns "" for a page that no host serves.
func (l pageLink) origin() string {
	if !l.hasHost {
		return ""
	}
	return l.request.Origin()
}
