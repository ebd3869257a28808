// Package workload builds the sites that benchmarks and tests at scale use.
//
// Each site has ten rules: its host, a redirect from http, six moved folders,
// an asset folder and one regular expression. It has a thousand pages, a tenth
// with an alias and a tenth with a vanity path.
package workload

import (
	"fmt"
	"math/rand/v2"

	"github.com/waymark/waymark/resolver"
)

// A Size is a number of sites.
type Size struct {
	Name  string
	Sites int
}

// The three sizes that figures are given for.
var (
	Small  = Size{"small", 1}
	Medium = Size{"medium", 100}
	Large  = Size{"large", 1000}
)

const (
	pagesPerSite = 1000
	movedFolders = 6
	questions    = 20_000
)

// Host returns the host name of a site.
func Host(site int) string { return fmt.Sprintf("www.site-%d.com", site) }

// HostRule returns the path of the rule that serves a site.
func HostRule(site int) string { return "/etc/map/https/" + Host(site) + ".443" }

// Root returns the path of the tree that a site serves.
func Root(site int) string { return fmt.Sprintf("/content/site-%d/en", site) }

// Page returns the path of a site's n-th page.
func Page(site, n int) string { return fmt.Sprintf("%s/%s/page-%d", Root(site), folder(n), n) }

func folder(n int) string { return fmt.Sprintf("section-%d/topic-%d", n/100, n/10%10) }

func vanityPath(site, n int) string { return fmt.Sprintf("/campaigns/site-%d/offer-%d", site, n) }

// Values are the properties of a node in the making.
type Values = map[string]resolver.Value

// Build returns the tree that fill puts together. Its paths must be valid.
func Build(base *resolver.Tree, fill func(put func(path string, values Values))) *resolver.Tree {
	editor := base.Edit()
	fill(func(path string, values Values) {
		if err := editor.Put(path, resolver.NewProps(values)); err != nil {
			panic(err)
		}
	})
	return editor.Commit()
}

// Tree builds the sites.
func (s Size) Tree() *resolver.Tree {
	return Build(new(resolver.Tree), func(put func(string, Values)) {
		for site := range s.Sites {
			for n := range pagesPerSite {
				put(Page(site, n), pageValues(site, n))
			}
			putRules(put, site)
		}
	})
}

func pageValues(site, n int) Values {
	values := Values{resolver.PropTitle: resolver.Text(fmt.Sprintf("Page %d of site %d", n, site))}
	switch n % 10 {
	case 3:
		values[resolver.PropAlias] = resolver.Text(fmt.Sprintf("artikel-%d", n))
	case 7:
		values[resolver.PropVanityPath] = resolver.Text(vanityPath(site, n))
	}
	return values
}

// Serve returns the properties of a rule that serves a tree.
func Serve(tree string) Values { return Values{resolver.PropInternalRedirect: resolver.Text(tree)} }

// Moved returns the properties of a permanent redirect.
func Moved(to string) Values {
	return Values{resolver.PropRedirect: resolver.Text(to), resolver.PropStatus: resolver.Long(301)}
}

func putRules(put func(string, Values), site int) {
	origin := "https://" + Host(site)
	rule := HostRule(site)
	put("/etc/map/http/"+Host(site)+".80", Moved(origin+"/"))
	put(rule, Serve(Root(site)))
	put(rule+"/assets", Serve(fmt.Sprintf("/content/dam/site-%d", site)))
	short := Serve(Root(site) + "/section-$1/topic-$2/page-$3.html")
	short[resolver.PropMatch] = resolver.Text(`p/(\d)/(\d)/(\d+)$`)
	put(rule+"/short", short)
	for k := range movedFolders {
		put(fmt.Sprintf("%s/moved-%d", rule, k), Moved(fmt.Sprintf("%s/section-%d", origin, k)))
	}
}

// Questions returns URLs to resolve and paths to map, the same on every call.
func (s Size) Questions() (urls, paths []string) {
	random := rand.New(rand.NewPCG(1, 1))
	for range questions {
		site := random.IntN(s.Sites)
		n := random.IntN(pagesPerSite)
		urls = append(urls, url(site, n, random.IntN(100)))
		paths = append(paths, Page(site, n)+".html")
	}
	return urls, paths
}

// url returns one of seven kinds of URL, each with its share of the percentiles.
func url(site, n, percentile int) string {
	origin := "https://" + Host(site)
	ten := n - n%10 // Of each ten pages, number 3 has an alias and number 7 a vanity path.
	switch {
	case percentile < 50:
		return fmt.Sprintf("%s/%s/page-%d.html", origin, folder(n), n)
	case percentile < 65:
		return fmt.Sprintf("%s/%s/artikel-%d.html", origin, folder(n), ten+3)
	case percentile < 75:
		return origin + vanityPath(site, ten+7)
	case percentile < 80:
		return fmt.Sprintf("http://%s/%s/page-%d.html", Host(site), folder(n), n)
	case percentile < 85:
		return fmt.Sprintf("%s/moved-%d/x.html", origin, n%movedFolders)
	case percentile < 90:
		return fmt.Sprintf("%s/p/%d/%d/%d", origin, n/100, n/10%10, n)
	}
	return fmt.Sprintf("%s/%s/gone.html", origin, folder(n))
}
