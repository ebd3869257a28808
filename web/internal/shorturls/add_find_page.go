package shorturls

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/pasted"
)

// The limits on a search for a page by its title.
const (
	pageSearchTime = time.Second
	maxPageChoices = 8 // in each subtree that is searched
)

// findPage returns the page that To means, or "" for an address that has none.
func (a Addition) findPage(ctx context.Context, env *resolver.Resolver, rights policy.Rights) (string, *FieldError) {
	to, err := pasted.Read(a.To, env.Hosts())
	switch {
	case err != nil && strings.Contains(a.To, "://"):
		return "", fieldErrorf("to", "%v", err)
	case err == nil && to.Path == "": // a URL
		return pageAt(env, to.Request), nil
	case err != nil || !strings.HasPrefix(a.To, "/"):
		return searchPage(ctx, env, rights, a.To)
	}

	// To is a path: in the repository, or else on one of the user's hosts.
	if path := strings.TrimSuffix(to.Path, ".html"); path != "/" && env.Tree().Node(path) != nil {
		return resolver.PageOf(path), nil
	}
	for _, req := range a.likelyHosts(env, rights) {
		req.Path = to.Path
		if page := pageAt(env, req); page != "" {
			return page, nil
		}
	}
	return "", nil
}

// likelyHosts returns a request on the host of From or, if it names none, one on
// each host that serves the user's grants.
func (a Addition) likelyHosts(env *resolver.Resolver, rights policy.Rights) []resolver.Request {
	if from, err := pasted.Read(a.From, env.Hosts()); err == nil && from.Path == "" {
		return []resolver.Request{from.Request}
	}
	var hosts []resolver.Request
	for _, grant := range rights.Grants() {
		hosts = append(hosts, env.Servers(grant)...)
	}
	return hosts
}

// pageAt returns the page at which a request ends, or "". Sling would serve the bare
// repository on any host, so a host that the rules do not know counts as having no pages.
func pageAt(env *resolver.Resolver, req resolver.Request) string {
	hop := env.Follow(req).Last()
	result := hop.Result
	origins := originsOf(env)
	byRule := result.Source.Kind == resolver.FromRule
	knownHost := len(origins) == 0 || byRule || slices.Contains(origins, hop.Request.Origin())
	isPage := result.Kind == resolver.Found && result.Path != "/" && env.Tree().Node(result.Path) != nil
	hasSuffix := strings.Contains(result.PathInfo, "/")
	if !knownHost || !isPage || hasSuffix {
		return ""
	}
	return resolver.PageOf(result.Path)
}

// searchPage returns the one page of the user's that has these words.
func searchPage(ctx context.Context, env *resolver.Resolver, rights policy.Rights, words string) (string, *FieldError) {
	ctx, cancel := context.WithTimeout(ctx, pageSearchTime)
	defer cancel()
	roots := rights.Grants()
	if rights.Admin() {
		roots = []string{"/"}
	}
	query := resolver.Query{Text: words, Pages: true, Skip: env.ConfigRoots(), Limit: maxPageChoices}
	found := map[string]bool{}
	for _, root := range roots {
		query.Root = root
		matches, _ := env.Find(ctx, query) // An invalid query finds nothing.
		for _, page := range matches.Paths {
			found[page] = true
		}
	}
	pages := slices.Sorted(maps.Keys(found))
	switch len(pages) {
	case 0:
		return "", fieldErrorf("to", "no page of yours was found by these words: try others, or paste the page’s URL")
	case 1:
		return pages[0], nil
	default:
		err := fieldErrorf("to", "several pages fit: choose one, or paste the page’s URL")
		err.Pages = pages
		return "", err
	}
}
