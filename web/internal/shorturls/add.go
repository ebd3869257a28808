package shorturls

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/pageform"
	"github.com/waymark/waymark/web/internal/pasted"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// An Addition is a new short URL, as typed.
type Addition struct {
	From   string // a URL, or a path on the site of the page
	To     string // a URL, a repository path, or words of a page's title
	Status string // if empty, a vanity path that answers as the page's others do
}

const (
	pageSearchTime = time.Second
	maxPageChoices = 8
)

// Plan makes a rule for an admin's redirect, and else a vanity path on the page.
func (a Addition) Plan(ctx context.Context, snapshot *resolver.Snapshot, site *resolver.Resolver, rights policy.Rights) (Plan, *Fault) {
	switch fault := checkStatus(cmp.Or(a.Status, ShowPage)); {
	case a.From == "":
		return Plan{}, faultf("from", "enter the short URL, such as /summer")
	case a.To == "":
		return Plan{}, faultf("to", "enter the page’s title or URL")
	case fault != nil:
		return Plan{}, fault
	}
	page, fault := a.findPage(ctx, site, rights)
	switch {
	case fault != nil:
		return Plan{}, fault
	case rights.Admin() && a.Status != "" && a.Status != ShowPage:
		return a.planRule(snapshot, site, page)
	case page == "" && rights.Admin():
		return Plan{}, faultf("to", "no page has this address: check it, or choose a redirect to send visitors there anyway")
	case page == "":
		return Plan{}, faultf("to", "no page has this address: check it, or ask an admin for a redirect to another site")
	case !rights.MayEditPage(page):
		return Plan{}, faultf("to", "the page %s is not among your pages: ask an admin to grant it to you", page)
	}
	return a.planVanity(site, page)
}

// findPage returns the page that To means, or "" for an address that has none.
func (a Addition) findPage(ctx context.Context, site *resolver.Resolver, rights policy.Rights) (string, *Fault) {
	address, err := pasted.Read(a.To, site.Hosts())
	switch {
	case err != nil && strings.Contains(a.To, "://"):
		return "", faultf("to", "%v", err)
	case err != nil || address.Path != "" && a.To[0] != '/':
		return searchPage(ctx, site, rights, a.To)
	case address.Path == "":
		return pageAt(site, address.Request), nil
	}
	if page := strings.TrimSuffix(address.Path, ".html"); page != "/" && site.Tree().Node(page) != nil {
		return resolver.PageOf(page), nil
	}
	var hosts []resolver.Request
	if from, err := pasted.Read(a.From, site.Hosts()); err == nil && from.Path == "" {
		hosts = append(hosts, from.Request)
	} else {
		for _, grant := range rights.Grants() {
			hosts = append(hosts, site.Servers(grant)...)
		}
	}
	for _, req := range hosts {
		req.Path = address.Path
		if page := pageAt(site, req); page != "" {
			return page, nil
		}
	}
	return "", nil
}

// pageAt returns the page at which a request ends. Sling would serve the bare
// repository on any host, so one that the rules do not know has no pages.
func pageAt(site *resolver.Resolver, req resolver.Request) string {
	hop := site.Follow(req).Last()
	result, origins := hop.Result, originsOf(site)
	known := len(origins) == 0 || result.Source.Kind == resolver.FromRule || slices.Contains(origins, hop.Request.Origin())
	if !known || result.Kind != resolver.Found || result.Path == "/" || strings.Contains(result.PathInfo, "/") || site.Tree().Node(result.Path) == nil {
		return ""
	}
	return resolver.PageOf(result.Path)
}

// searchPage returns the one page of the user's that has these words.
func searchPage(ctx context.Context, site *resolver.Resolver, rights policy.Rights, words string) (string, *Fault) {
	ctx, cancel := context.WithTimeout(ctx, pageSearchTime)
	defer cancel()
	roots := rights.Grants()
	if rights.Admin() {
		roots = []string{"/"}
	}
	found := map[string]bool{}
	for _, root := range roots {
		query := resolver.Query{Text: words, Root: root, Pages: true, Skip: []string{site.MapRoot(), resolver.EnvironmentsPath}, Limit: maxPageChoices}
		matches, _ := site.Find(ctx, query) // A query that makes no sense finds nothing.
		for _, page := range matches.Paths {
			found[page] = true
		}
	}
	switch pages := slices.Sorted(maps.Keys(found)); len(pages) {
	case 0:
		return "", faultf("to", "no page of yours was found by these words: try others, or paste the page’s URL")
	case 1:
		return pages[0], nil
	default:
		return "", &Fault{Field: "to", Message: "several pages fit: choose one, or paste the page’s URL", Pages: pages}
	}
}

func (a Addition) planRule(snapshot *resolver.Snapshot, site *resolver.Resolver, page string) (Plan, *Fault) {
	if page != "" {
		if from, err := pasted.Read(a.From, site.Hosts()); err == nil && from.Path != "" {
			a.From = homeOf(site, page).origin() + "/" + strings.TrimPrefix(a.From, "/")
		}
		// Sling turns a page's path into its link. A URL is kept as it was typed.
		if to, err := pasted.Read(a.To, site.Hosts()); err != nil || to.Path != "" && !strings.ContainsAny(a.To, "?#") {
			a.To = resolver.PagePath(page)
		}
	}
	plan, problems := ruleform.PlainRedirect(a.From, a.To, a.Status).Plan(snapshot, site)
	if len(problems) > 0 {
		if problem, ok := problems[ruleform.FieldURL]; ok {
			return Plan{}, faultf("from", "%s", problem.Message)
		}
		return Plan{}, faultf("to", "%s", problems[slices.Min(slices.Collect(maps.Keys(problems)))].Message)
	}
	rule := ruleform.Summarize(plan.After, plan.Path)
	step := Step{URL: rule.Requests, Outcome: describeStatus(a.Status) + " to " + strings.Join(rule.Targets, ", ")}
	return Plan{Summary: "Add a redirect", Ops: plan.Ops, Steps: []Step{step}, Notes: plan.Notes}, nil
}

func (a Addition) planVanity(site *resolver.Resolver, path string) (Plan, *Fault) {
	page := pageform.Read(site.Tree(), path, originsOf(site))
	form, row := page.Form(), pageform.Row{Text: a.From, Host: homeOf(site, path).origin()}
	status := ShowPage
	if form.Redirect {
		status = cmp.Or(form.Status, strconv.Itoa(site.Settings().VanityStatus))
	}
	if a.Status != "" && a.Status != status {
		if len(form.Vanities) > 0 {
			return Plan{}, faultf("status", "all short URLs of a page answer alike, and this page has one that %s: choose “Open the page”", describeStatus(status))
		}
		status = a.Status
		answerWith(&form, status)
	}
	value, err := page.Value(pageform.Vanity, row)
	if err != nil {
		return Plan{}, faultf("from", "%v", err)
	}
	form.Add(pageform.Vanity, row)
	ops, faults := page.Ops(form)
	if len(faults) > 0 {
		return Plan{}, faultf("from", "the page has this short URL already")
	}
	vanity, _ := resolver.ParseVanity(value)
	name := cmp.Or(site.Tree().Node(path).Title(), site.Tree().Node(path).Name())
	step := Step{URL: vanity.Origin() + vanity.Key, Outcome: fmt.Sprintf("opens “%s” (%s)", name, path)}
	if status != ShowPage {
		step.Outcome += " by a " + status + " redirect"
	}
	return Plan{Summary: "Add a short URL", Ops: ops, Steps: []Step{step}}, nil
}

func originsOf(site *resolver.Resolver) (origins []string) {
	for _, host := range site.Hosts() {
		origins = append(origins, host.Origin)
	}
	return origins
}
