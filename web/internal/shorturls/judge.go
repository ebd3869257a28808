package shorturls

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// appendEntries appends the entries that the node at path carries.
func appendEntries(dst []*Entry, site *resolver.Resolver, path string, props resolver.Props) []*Entry {
	if strings.HasPrefix(path, "/jcr:system/") {
		return dst
	}
	for _, alias := range distinct(props.Texts(resolver.PropAlias)) {
		dst = append(dst, readAlias(site, path, alias))
	}
	for _, value := range distinct(props.Texts(resolver.PropVanityPath)) {
		dst = append(dst, readVanity(site, path, value))
	}
	if props.Has(resolver.PropRedirect) && resolver.Within(path, site.MapRoot()) {
		dst = append(dst, readRedirect(site, path))
	}
	return dst
}

func distinct(values []string) []string {
	if len(values) < 2 {
		return values
	}
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// A home is where the public finds a page.
type home struct {
	link   resolver.Request
	served bool // if not, no host is known and link is on localhost
}

func homeOf(site *resolver.Resolver, page string) home {
	link, _ := site.Link(resolver.PagePath(page), resolver.Request{}) // Without one, the page's own path stands in.
	served := link != "" && link[0] != '/'
	if !served {
		origin := "http://localhost"
		if hosts := site.Servers(page); len(hosts) > 0 {
			origin, served = hosts[0].Origin(), true
		}
		link = origin + link
	}
	req, err := resolver.ParseRequest(link)
	if err != nil {
		return home{link: resolver.Request{Scheme: "http", Host: "localhost", Path: resolver.PagePath(page)}}
	}
	return home{req, served}
}

// origin returns "" for a page that no host serves.
func (h home) origin() string {
	if !h.served {
		return ""
	}
	return h.link.Origin()
}

func pageEntry(site *resolver.Resolver, kind Kind, node, value string) *Entry {
	page := resolver.PageOf(node)
	return &Entry{Kind: kind, Node: node, Value: value, Target: page, Title: site.Tree().Node(page).Title(), State: Works}
}

// place puts the entry at a path on a page's host, and returns the request for it.
func (e *Entry) place(h home, path string) resolver.Request {
	h.link.Path = path
	e.URL, e.probes = h.origin()+path, []resolver.Request{h.link}
	if h.served {
		e.Host = h.link.Host
	}
	return h.link
}

func readAlias(site *resolver.Resolver, node, alias string) *Entry {
	e := pageEntry(site, Alias, node, alias)
	h := homeOf(site, e.Target)
	req := e.place(h, aliasPath(site.Tree(), h.link.Path, e.Target, alias))
	result, err := site.Resolve(req)
	switch fault := cmp.Or(resolver.CheckAlias(alias), err); {
	case fault != nil:
		e.fail(Hidden, resolver.Source{}, "It cannot work: "+fault.Error()+".")
	case result.Kind == resolver.Found && result.Path == e.Target:
	case result.Source.Kind == resolver.FromVanity:
		e.losesTo(result.Source)
	case result.Kind == resolver.Redirect:
		e.fail(Hidden, result.Source, "A redirect goes first.")
	case result.Kind == resolver.Found && !resolver.Within(e.Target, result.Path):
		e.losesTo(resolver.Source{Path: result.Path})
	default:
		e.fail(Hidden, result.Source, "This address does not reach the page.")
	}
	return e.sealed()
}

// aliasPath puts an alias in place of the page's name in its link. The link to
// the top of a site has no such name, so there the repository path is used.
func aliasPath(tree *resolver.Tree, link, page, alias string) string {
	parent, name := resolver.Split(page)
	extension := strings.TrimPrefix(resolver.PagePath(page), page)
	folder, last := resolver.Split(strings.TrimSuffix(link, extension))
	if last != name && !slices.Contains(tree.Node(page).Aliases(), last) {
		folder = parent
	}
	return resolver.Join(folder, alias) + extension
}

// losesTo notes that another page answers, unless that is the entry's own.
func (e *Entry) losesTo(rival resolver.Source) {
	if rival.Path != e.Target {
		e.fail(Conflict, rival, fmt.Sprintf("It opens %s instead.", rival.Path))
	}
}

func readVanity(site *resolver.Resolver, node, value string) *Entry {
	e := pageEntry(site, Vanity, node, value)
	vanity, readable := resolver.ParseVanity(value)
	if !readable {
		e.URL = value
		e.fail(Hidden, resolver.Source{}, "Sling ignores it, as it is neither a path nor a URL.")
		return e.sealed()
	}
	if props := site.Tree().Node(node).Props(); props.Bool(resolver.PropRedirect) {
		status, _ := props.Int(resolver.PropRedirectStatus)
		e.Status = cmp.Or(int(status), site.Settings().VanityStatus)
	}
	result, err := site.Resolve(e.place(vanityHome(site, vanity, e.Target), vanity.Key))
	switch fault := cmp.Or(resolver.CheckVanity(value), err); {
	case result.Source.Kind == resolver.FromVanity && result.Source.Path == e.Target:
	case result.Kind == resolver.Found && result.Path == e.Target:
	case !site.AllowsVanity(node):
		e.fail(Hidden, resolver.Source{}, "This environment ignores the page’s vanity paths.")
	case result.Source.Kind == resolver.FromVanity:
		e.losesTo(result.Source)
	case fault != nil:
		e.fail(Hidden, resolver.Source{}, "It cannot work: "+fault.Error()+".")
	case vanity.Bound() || result.Kind == resolver.Redirect:
		e.fail(Hidden, result.Source, "A rule goes first.")
	default:
		e.fail(Hidden, result.Source, "The host’s rule goes first. Binding it to the host usually helps.")
	}
	return e.sealed()
}

func vanityHome(site *resolver.Resolver, vanity resolver.Vanity, page string) home {
	if vanity.Bound() {
		if req, err := resolver.ParseRequest(vanity.Origin()); err == nil {
			return home{req, true}
		}
	}
	return homeOf(site, page)
}

func readRedirect(site *resolver.Resolver, node string) *Entry {
	summary := ruleform.Summarize(site, node)
	value := site.Tree().Node(node).Props().Text(resolver.PropRedirect)
	e := &Entry{Kind: Redirect, Node: node, Value: value, URL: summary.Requests, Pattern: summary.Pattern, Target: value, Status: summary.Status}
	if len(summary.Targets) > 0 {
		e.Target = summary.Targets[0]
	}
	if req, err := resolver.ParseRequest(summary.Origin); err == nil && summary.Origin != "" {
		e.Host = req.Host
	}
	if summary.Fault != nil {
		e.fail(Hidden, resolver.Source{}, "Sling ignores it: "+strings.TrimSuffix(summary.Fault.Error(), ".")+".")
		return e.sealed()
	}
	e.probes = ruleform.Probes(site, node)
	e.judgeRedirect(site)
	return e.sealed()
}

// judgeRedirect goes by the first request that the rule wins. A pattern for
// which no request is known is taken to work.
func (e *Entry) judgeRedirect(site *resolver.Resolver) {
	e.fail(Works, resolver.Source{}, "")
	for _, req := range e.probes {
		journey := site.Follow(req)
		switch winner := journey.Hops[0].Result.Source; {
		case winner.Kind != resolver.FromRule || winner.Path != e.Node:
			e.fail(Hidden, winner, "Another rule or a vanity path goes first.")
			continue
		case journey.Loop:
			e.fail(Conflict, resolver.Source{}, "It is redirected again and again, without end.")
		default:
			e.fail(Works, resolver.Source{}, "")
		}
		return
	}
}
