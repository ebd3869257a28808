package policy

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

const onHostA = "https://a.example:443"

// An addressCase is an author's change on twoSites with further operations on top.
type addressCase struct {
	name    string
	site    []store.Op
	change  store.Op
	refusal string // a part of the error, or "" if the change is saved
}

// runAddressCases takes each change to the author of /content/a.
func runAddressCases(t *testing.T, tests []addressCase) {
	t.Helper()
	f := open(t, store.User{Name: "author", Role: store.Author, Grants: []string{"/content/a"}})
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f.reset(test.site...)
			if test.refusal == "" {
				f.expect(t, "", "author", Change{Ops: ops(test.change)})
				return
			}
			refused := f.expect(t, store.Forbidden, "author", Change{Ops: ops(test.change)})
			t.Log(refused.Message)
			mentions(t, refused.Message, test.refusal)
		})
	}
}

func withVanity(value string) store.Op { return set(mine+"/jcr:content", vanity, value) }
func withAlias(value string) store.Op  { return set(mine+"/jcr:content", alias, value) }

func rule(path, pattern string, targets ...string) []store.Op {
	return ops(set(path, match, pattern), set(path, internal, targets...))
}

func TestVanityPathsToUnheldAddresses(t *testing.T) {
	site := append(rule(hostB+"/robots", "robots.txt$", "/content/dam/b/robots.txt"),
		set(hostB+"/api", internal, "/bin/b/api"), set(hostB+"/libs", internal, "/libs"))
	var tests []addressCase
	for _, test := range [][2]string{
		{"/libs/granite/core/content/login", "“/libs” on the reserved list"},
		{"/libs/granite/csrf/token", "“/libs”"},
		{"/bin/querybuilder", "“/bin”"},
		{"/system/console", "“/system”"},
		{"/content/dam/b/annual-report", "“/content/dam”"},
		{"/sitemap", "“sitemap”"},
		{"/api/v1/customer-login", "“/api”"},
		{"/robots", "“robots”"},
		{"/about/jcr:content/root/image", "/content/b/about/jcr:content/root/image"},

		{"/about/_jcr_content/root/image", "a part of another page"},
		{"/b/about/jcr:content/root", "a part of another page"},
		{"/about/rep:policy", "a part of another page"},
		{"/about.html/tab", "/content/b/about"},
		{"/dam/b/annual-report", "“/content/dam”"},
		{"/content/b/sitemap", "“sitemap”"},
		{"/etc.clientlibs/site/main", "“/etc”"},
		{"//libs/granite", "“/libs”"},
		{"/ads", "“ads.txt”"},
		{onHostA + "/libs/granite/csrf/token", "“/libs”"},
		{onHostA + "/.well-known/acme-challenge/x", "“.well-known”"},
		{onHostA + "/favicon", "“favicon”"},

		{"/summer", ""},
		{"/summer-sale-of-the-year", ""},
		{"/campaigns/2026/a-long-summer", ""},
		{"/library-of-our-things", ""},
		{"/docs/v1.2/getting-started", ""},
		{"/about/what-is-new-here", ""},
		{onHostA + "/", ""},
		{onHostA + "/mine/sitemap", ""},
		{onHostA + "/mine/jcr:content/tab", ""},
	} {
		tests = append(tests, addressCase{test[0], site, withVanity(test[0]), test[1]})
	}
	runAddressCases(t, tests)
}

func TestRulesThatLeadToUnheldAddresses(t *testing.T) {
	const long = "/shop/v1/a-rather-long-name"
	first := func(list ...store.Op) []store.Op { return append(list, vanityFirst()) }
	shop := func(targets ...string) []store.Op { return ops(set(hostB+"/shop", internal, targets...)) }
	tenants := func(targets ...string) []store.Op {
		return first(rule("/etc/map/http/any", `([a-z]+)\.sites\.example\.80`, targets...)...)
	}
	runAddressCases(t, []addressCase{
		{"servlet", shop("/bin/shop"), withVanity(long), "“/bin”"},
		{"servlet that is not on the list", shop("/shop"), withVanity(long), hostB + "/shop"},
		{"held folder of servlets", append(shop("/servlets"), page("/servlets/one")), withVanity(long), hostB + "/shop"},
		{"relative target", shop("shop"), withVanity(long), "“/apps”"},
		{"unheld subtree", shop("/content/shop"), withVanity(long), hostB + "/shop"},
		{"held subtree", append(shop("/content/shop"), page("/content/shop")), withVanity(long), ""},
		{"another host's rule, if bound", shop("/bin/shop"), withVanity(onHostA + long), ""},
		{"unheld page", first(rule(hostB+"/promo", "promo$", "/content/b/unheld")...), withVanity("/promo"), "/content/b/unheld"},
		{"own unheld page", first(rule(hostB+"/promo", "promo$", "/content/a/unheld")...), withVanity("/promo"), ""},
		{"one extension", first(rule(hostB+"/feeds", `(.+)\.rss$`, "/feeds/$1")...), withVanity("/summer"), "summer.rss"},
		{"suffix of an unheld page", first(rule(hostB+"/all", "(.+)", "/content/b/app.html/$1")...), withVanity("/summer"), "app.html"},
		{"pattern for all pages", first(rule(hostB+"/all", `([a-z]+)/([a-z]+)$`, "/content/b/$1/$2.html")...), withVanity("/de/summer"), ""},
		{"after a hop", append(shop("/shop"), set("/etc/map/http/hop.example", internal, "https://b.example/shop/v2")), withVanity("/a-very-long-name-for-a-page"), "hop.example"},
		{"host of assets", first(set("/etc/map/https/cdn.example", internal, "/content/dam")), withVanity("/summer"), "cdn.example"},
		{"host of an unheld site", first(set("/etc/map/https/c.example", internal, "/content/c")), withVanity("/summer"), ""},
		{"site outside /content", first(set("/etc/map/https/c.example", internal, "/sites/c"), page("/sites/c/news")), withVanity("/summer"), ""},
		{"fallback on assets", first(set(hostB, internal, "/content/b", "/content/dam/b")), withVanity("/report"), "/content/dam/b/report"},
		{"fallback on the root", first(set(hostB, internal, "/content/b", "/")), withVanity("/summer"), ""},
		{"own page behind a servlet", first(set(hostA+"/mine", internal, "/bin/mine", mine)), withVanity(onHostA + "/mine/child"), "“/bin”"},
		{"pattern host", tenants("/content/$1"), withVanity("/summer"), ""},
		{"pattern host with assets", tenants("/content/$1", "/content/dam/$1"), withVanity("/summer"), "“/content/dam”"},
		{"mapping in the settings", ops(set(defaultEnv, "resource.resolver.mapping", "/:/", "/shop-api/>/shop/")), withVanity(long), "/shop-api/v1"},
	})
}

func TestAliasesToUnheldAddresses(t *testing.T) {
	onRoot := set(hostA, internal, "/content/a", "/")
	ownList := set("/conf/waymark/reserved", "addresses", "/shop/child")
	runAddressCases(t, []addressCase{
		{"well-known file", nil, withAlias("robots"), "“robots”"},
		{"well-known file with its extension", nil, withAlias("sitemap.xml"), "“sitemap”"},
		{"client libraries", ops(onRoot), withAlias("etc.clientlibs"), "etc"},
		{"Sling's own tree", ops(onRoot), withAlias("libs"), "“/libs”"},
		{"through the default mapping", nil, set("/content/a", alias, "dam"), "“/content/dam”"},
		{"unheld site", ops(set("/etc/map/https/c.example", internal, "/content/c")), set("/content/a", alias, "c"), "c.example"},
		{"another's content", nil, set("/content/a", alias, "jcr:content"), "a part of another page"},
		{"fallback on assets", ops(set(hostA, internal, "/content/a", "/content/dam/a")), withAlias("report"), "/content/dam/a/report"},
		{"reserved path of a child", ops(ownList), withAlias("shop"), "“/shop/child”"},

		{"assets that are tried first", ops(set(hostA, internal, "/content/dam/a", "/content/a")), withAlias("report"), ""},
		{"fallback on the root", ops(onRoot), withAlias("summer"), ""},
		{"reserved word further down", ops(onRoot), set(mine+"/child", alias, "api"), ""},
		{"well-known name among own pages", nil, set(mine+"/child", alias, "sitemap"), ""},
		{"below the site's own /services", ops(onRoot, page("/content/a/services/advice")), set("/content/a/services/advice", alias, "help"), ""},
		{"taken off the list", ops(ownList), withAlias("robots"), ""},
	})
}

func TestStoredReservedValuesBlockNoOtherEdit(t *testing.T) {
	site := ops(set(mine, vanity, "/libs/granite/login"), set(mine, alias, "robots"))
	runAddressCases(t, []addressCase{
		{"another vanity path", site, set(mine, vanity, "/libs/granite/login", "/summer"), ""},
		{"another alias", site, set(mine, alias, "robots", "droids"), ""},
		{"redirecting", site, put(mine, redirect, resolver.Bool(true)), ""},
		{"removing the vanity path", site, unset(mine, vanity), ""},
		{"removing the alias", site, unset(mine, alias), ""},
	})
}

func TestAuthorOfAssetsMayNameThem(t *testing.T) {
	const report = "/content/dam/a/report.pdf"
	f := open(t, store.User{Name: "author", Role: store.Author, Grants: []string{"/content/dam/a"}})
	f.load(page(report))
	f.expect(t, "", "author", Change{Ops: ops(set(report, alias, "bericht.pdf"))})
	f.expect(t, store.Forbidden, "author", Change{Ops: ops(set(report, vanity, "/content/dam/b/report"))})
}

func TestBoundVanityIgnoresEnvironmentsThatLackItsHost(t *testing.T) {
	stage := func(more ...store.Op) []store.Op {
		return append(more, page("/content/shop"), set(stageEnv, "resource.resolver.map.location", "/etc/map.stage"),
			set("/etc/map.stage/https/stage.a.example.443", internal, "/content/a"))
	}
	shop := withVanity(onHostA + "/shop")
	runAddressCases(t, []addressCase{
		{"not served there", stage(), shop, ""},
		{"served there", stage(set("/etc/map.stage/https/a.example", internal, "/content")), shop, "environment stage"},
		{"served there by a pattern", stage(rule("/etc/map.stage/https/any", `[^/]+\.443`, "/content")...), shop, "environment stage"},
		{"unbound", stage(), withVanity("/shop"), "/content/shop"},
	})
}

func TestVanityPathToAFileTakesNoSuffix(t *testing.T) {
	const file = "/content/a/news.pdf"
	f := open(t, store.User{Name: "author", Role: store.Author, Grants: []string{file}})
	f.load(page("/content/a/news"), page(file+"/news.pdf/jcr:content"), set(hostA, internal, "/content/a"))
	// The rule keeps /news and most of its forms from the vanity path, but not those with a suffix.
	f.load(rule(hostA+"/news", `news(\.[^/]*)?$`, "/content/a/news$1")...)
	for _, value := range []string{"/news", onHostA + "/news"} {
		change := ops(set(file+"/news.pdf/jcr:content", vanity, value), put(file+"/news.pdf/jcr:content", redirect, resolver.Bool(true)))
		refused := f.expect(t, store.Forbidden, "author", Change{Ops: change})
		mentions(t, refused.Message, "https://a.example/news.pdf/", "the page /content/a/news")
	}
}

func TestAdminTakesAReservedAddressAndIsTold(t *testing.T) {
	f := open(t, theAdmin())
	verdict := f.CheckVanity(t.Context(), "boss", "", mine, "/system/console")
	if verdict.State != Taken {
		t.Errorf("the verdict is %s", verdict.State)
	}
	mentions(t, verdict.Message, "“/system” on the reserved list", "you can still save it.")

	for entry, op := range map[string]store.Op{"/system": withVanity("/system/console"), "robots": withAlias("robots")} {
		outcome, err := f.Apply(t.Context(), "boss", Change{Ops: ops(op)})
		must(t, err)
		var warnings []string
		for _, finding := range outcome.Findings.Appeared {
			if finding.Code == lint.ReservedAddress {
				warnings = append(warnings, finding.Message)
			}
		}
		if len(warnings) != 1 || !strings.Contains(warnings[0], "“"+entry+"” is on") {
			t.Errorf("the warnings for %s are %q", entry, warnings)
		}
	}
}

func TestReservedListRefusesWhatCannotWork(t *testing.T) {
	f := open(t, theAdmin(), theAuthor())
	list := func(entry string) Change { return Change{Ops: ops(set("/conf/waymark/reserved", "addresses", entry))} }
	for _, entry := range []string{"", "/", "/shop/", "/a//b", "shop/cart", "/shop/*", "https://a.example/shop", " /shop", "a\nb"} {
		f.expect(t, store.Invalid, "boss", list(entry))
	}
	f.expect(t, store.Forbidden, "author", list("/shop"))
	f.expect(t, "", "boss", list("/shop"))
	mentions(t, f.expect(t, store.Forbidden, "author", Change{Ops: ops(withVanity("/shop/cart"))}).Message, "“/shop”")
}

func TestAuthorMakesNoTie(t *testing.T) {
	const child, second = mine + "/child", mine + "/second"
	order := func(path string, n int64) store.Op { return put(path, resolver.PropVanityOrder, resolver.Long(n)) }
	tied := ops(set(child, vanity, "/offer"), set(second, vanity, "/offer"))
	runAddressCases(t, []addressCase{
		{"alias", ops(set(child, alias, "x")), set(second, alias, "x"), "tie"},
		{"alias that a name hides", ops(page(mine+"/x"), set(child, alias, "x")), set(second, alias, "x"), "tie"},
		{"vanity path", ops(set(child, vanity, "/offer")), withVanity("/offer"), "tie"},
		{"another variant of it", ops(set(child, vanity, "/offer.html")), withVanity("offer"), "tie"},
		{"bound vanity path", ops(set(child, vanity, onHostA+"/offer")), withVanity(onHostA + "/offer"), "tie"},
		{"below a higher order", ops(set(child, vanity, "/offer"), set(second, vanity, "/offer"), order(second, 1)), withVanity("/offer"), "tie"},
		{"switched off", ops(set(child, vanity, "/offer"), put(defaultEnv, "resource.resolver.enable.vanitypath", resolver.Bool(false))), withVanity("/offer"), "tie"},
		{"joining a tie", tied, withVanity("/offer"), "tie"},
		{"uncovering a tie", append(ops(set(mine, vanity, "/offer"), order(mine, 1)), tied...), unset(mine, vanity), "tie"},
		{"page with itself", ops(set(mine, vanity, "/offer"), withVanity("/offer")), put(mine, redirect, resolver.Bool(true)), "tie"},

		{"different orders", ops(set(child, vanity, "/offer"), order(child, 1)), withVanity("/offer"), ""},
		{"bound beside unbound", ops(set(child, vanity, "/offer")), withVanity(onHostA + "/offer"), ""},
		{"editing beside a stored tie", tied, set(child, vanity, "/offer", "/deal"), ""},
		{"ending a tie", tied, unset(child, vanity), ""},
	})
}

// manyPages returns an operation for each of n pages below mine.
func manyPages(n int, op func(path string, i int) store.Op) []store.Op {
	list := make([]store.Op, n)
	for i := range list {
		list[i] = op(fmt.Sprint(mine, "/p", i), i)
	}
	return list
}

func manyHosts(n int) []store.Op {
	var list []store.Op
	for i := range n {
		root := fmt.Sprint("/content/site", i)
		list = append(list, page(root+"/news"), set(fmt.Sprintf("/etc/map/https/www.site%d.example", i), internal, root, "/content/b"))
	}
	return list
}

// A largeChange is an author's change of many values, or on many hosts.
type largeChange struct {
	name         string
	site, change []store.Op
	want         store.ErrorKind
}

func largeChanges() []largeChange {
	pages := func(n int) []store.Op { return manyPages(n, func(path string, _ int) store.Op { return page(path) }) }
	dottedAliases := func(path string, p int) store.Op {
		aliases := make([]string, maxAddresses)
		for i := range aliases {
			aliases[i] = fmt.Sprintf("v%d-%d%s", p, i, strings.Repeat(".a", 120))
		}
		return set(path, alias, aliases...)
	}
	row := func(path string, i int) store.Op {
		op := set(path, vanity, fmt.Sprint("/the-long-name-of-campaign-", i))
		op.Props = op.Props.With(alias, resolver.Text(fmt.Sprint("seite", i)))
		return op
	}
	sameVanity := func(path string, _ int) store.Op { return set(path, vanity, "/same-same-same") }
	ordinarySite := append(manyHosts(20), page(stageEnv))
	return []largeChange{
		{"aliases with many dots", pages(100), manyPages(100, dottedAliases), store.TooLarge},
		{"one vanity path on many pages", pages(10_000), manyPages(10_000, sameVanity), store.Forbidden},
		{"list of 500 rows", append(pages(500), ordinarySite...), manyPages(500, row), ""},
		{"1,000 hosts", manyHosts(1000), ops(withVanity("/the-long-name-of-a-campaign")), ""},
	}
}

// prepare returns a function that vets the change.
func (c largeChange) prepare(t testing.TB) func() {
	t.Helper()
	tree, err := store.Apply(new(resolver.Tree), append(twoSites(), c.site...))
	must(t, err)
	changed, err := store.Apply(tree, c.change)
	must(t, err)
	before := resolver.NewSnapshot(tree)
	after := before.Next(changed)
	rights := Rights{permissions: permissions{active: true, grants: []string{mine}}}
	return func() {
		err := new(Policy).vet(t.Context(), rights, Change{Ops: c.change}, before, after)
		if store.KindOf(err) != c.want || (err != nil) != (c.want != "") {
			t.Fatalf("got %v, want %q", err, c.want)
		}
	}
}

func TestGuardBoundsItsWork(t *testing.T) {
	if testing.Short() {
		t.Skip("it spends the guard's whole budget")
	}
	for _, test := range largeChanges() {
		t.Run(test.name, func(t *testing.T) { test.prepare(t)() })
	}
}
