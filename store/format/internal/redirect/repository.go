package redirect

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// contentEnv returns the environment without its redirects. It shows which path of
// the repository a URL stands for, whether or not the rows are imported already.
func (x *ruleIndex) contentEnv() *resolver.Resolver {
	if len(x.rules) == 0 {
		return x.env
	}
	if x.withoutRedirects == nil {
		editor := x.env.Tree().Edit()
		for _, r := range x.rules {
			props := editor.Node(r.path).Props().Without(resolver.PropRedirect).Without(resolver.PropPlugin)
			props = props.Without(resolver.PropInternalRedirect)
			_ = editor.Put(r.path, props) // The node is there, so its path is good.
		}
		x.withoutRedirects = resolver.New(editor.Commit(), x.env.Settings())
	}
	return x.withoutRedirects
}

// requestFor returns the request that a link on a page at origin leads to.
func requestFor(link string, origin mapkey.Origin) (resolver.Request, error) {
	if isPath(link) {
		link = origin.String() + link
	}
	return resolver.ParseRequest(link)
}

// isLinkTo reports whether a link at an origin is another URL for the decoded target,
// as a path of the repository. Waymark need not have the page.
func (x *ruleIndex) isLinkTo(link, target string, origin mapkey.Origin) bool {
	path, _ := mapkey.CutQuery(target)
	path = strings.TrimSuffix(path, "/")
	req, err := requestFor(link, origin)
	if err != nil || (req.Path == path && mapkey.OriginOf(req) == origin) {
		return false
	}
	switch result, _ := x.contentEnv().Resolve(req); result.Kind { // An error has no kind.
	case resolver.Found:
		return result.Path+result.PathInfo == path
	case resolver.Missing:
		return result.Path == path
	}
	return false
}

// servedAt returns the other URLs at which the origins, or all hosts, serve a source
// that is a path of the repository.
func (x *ruleIndex) servedAt(source Source, origins []mapkey.Origin) (served []Source) {
	path, endsInSlash := strings.CutSuffix(source.Path, "/")
	const child = "/any-page"
	if endsInSlash {
		path += child // Sling maps what is below a folder, but not always the folder.
	}
	asked := origins
	if len(origins) == 0 {
		asked = x.allOrigins
	}
	for _, origin := range asked {
		link := x.linkOf(path, origin)
		req, err := requestFor(link, origin)
		if err != nil || !x.isLinkTo(link, path, origin) {
			continue
		}
		other := Source{Origin: mapkey.OriginOf(req), Path: req.Path, Param: source.Param}
		if endsInSlash {
			other.Path = strings.TrimSuffix(other.Path, child[len("/"):])
		}
		if other.Origin == otherHost() {
			other.Origin = mapkey.Origin{}
		}
		if (len(origins) == 0 || slices.Contains(origins, other.Origin)) && !slices.Contains(served, other) {
			served = append(served, other)
		}
	}
	all := slices.Clone(served)
	return slices.DeleteFunc(served, func(s Source) bool {
		return !isEveryHost(s.Origin) && slices.Contains(all, s.onEveryHost())
	})
}

// servedRegexes is servedAt for a regular expression, whose literal first segments
// are what a host may serve elsewhere.
func (x *ruleIndex) servedRegexes(re regex, written string, origins []mapkey.Origin) (redirects []*wanted) {
	prefix := re.prefix()
	folder := prefix[:strings.LastIndexByte(prefix, '/')+1]
	rest, ok := strings.CutPrefix(re.body, resolver.Quote(folder))
	if folder == "" || !ok {
		return nil
	}
	for _, source := range x.servedAt(Source{Path: folder}, origins) {
		re.body = resolver.Quote(source.Path) + rest
		if w, err := regexRedirect(re, written); err == nil { // Only the length could be wrong.
			w.Source.Origin = source.Origin
			redirects = append(redirects, w)
		}
	}
	return redirects
}
