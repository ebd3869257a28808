package web

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

var authorSeeds = flag.Uint64("author-seeds", 8, "how many random sites an author works on in every way that saves")

// The author's pages have others' pages beside them, on the same hosts.
func grantedTops() []string { return []string{"/content/acme/de/visitors", "/content/acme/en/jobs"} }

func granted(path string) bool {
	return slices.ContainsFunc(grantedTops(), func(top string) bool { return resolver.Within(path, top) })
}

// urlWords are few, so that what the author asks for is often taken.
func urlWords() []string {
	return []string{"jobs", "about", "visitors", "besucher", "sale", "news", "team", "jobs.html"}
}

// A randomAuthor does everyday work without looking at whose page it is.
type randomAuthor struct {
	*client
	dice  *rand.Rand
	token string
}

func newRandomAuthor(t *testing.T, seed uint64) randomAuthor {
	t.Helper()
	site := newSite(t)
	site.editAuthor(func(u *store.User) { u.Grants = grantedTops() })
	token, err := site.store.AddToken("author", "", 0)
	if err != nil {
		t.Fatal(err)
	}
	a := randomAuthor{site.as("author"), rand.New(rand.NewPCG(seed, 0)), token}
	if seed%2 == 1 {
		site.change(testsite.Set(resolver.EnvironmentsPath+"/"+prod, "resource.resolver.vanity.precedence", "true"))
	}
	for range 4 { // These bring problems to fix, and revisions of mixed ownership to revert.
		site.change(
			testsite.Set(a.page()+"/jcr:content", resolver.PropVanityPath, a.vanity()),
			testsite.Set(a.page()+"/jcr:content", resolver.PropAlias, a.word()))
	}
	return a
}

func (s *site) editAuthor(edit func(*store.User)) {
	s.t.Helper()
	if err := s.store.EditUser("author", edit); err != nil {
		s.t.Fatal(err)
	}
}

func (a randomAuthor) oneOf(options ...string) string { return options[a.dice.IntN(len(options))] }

func (a randomAuthor) word() string { return a.oneOf(urlWords()...) }

func (a randomAuthor) host() string {
	return a.oneOf("", "https://www.example.de", "https://www.example.com")
}

func (a randomAuthor) vanity() string {
	return a.host() + "/" + a.word() + a.oneOf("", "", "/"+a.word())
}

func (a randomAuthor) page() string {
	return a.oneOf(append(grantedTops(), grantedTops()[0], hoursPage, jobsPage, foreignPage)...)
}

// post confirms whatever the change breaks, so that only the author's rights can stop it.
func (a randomAuthor) post(href string, form url.Values) reply {
	answer := a.client.post(href, form)
	if breakageBox.MatchString(answer.body) {
		return a.client.post(href, withTick(form, answer.breakageTick()))
	}
	return answer
}

func (a randomAuthor) callAPI(href, body string) reply {
	r := httptest.NewRequest(http.MethodPost, consoleOrigin+"/api/v1"+href, strings.NewReader(body))
	r.Header.Set("Authorization", "Bearer "+a.token)
	r.Header.Set("Content-Type", "application/json")
	return a.site.as("").send(r)
}

func (a randomAuthor) sendChange() reply {
	set := func(name, value string) string {
		return fmt.Sprintf(`{"op": "set", "path": %q, "props": {%q: %s}}`, a.page()+a.oneOf("", "/jcr:content", "/jcr:content"), name, value)
	}
	address := func() string {
		return a.oneOf(set(resolver.PropAlias, a.oneOf(strconv.Quote(a.word()), "null")), set(resolver.PropVanityPath, a.oneOf(strconv.Quote(a.vanity()), "null")))
	}
	ops := a.oneOf(address(), address(), address(), address(), address()+","+address(), a.oneOf(
		set(resolver.PropRedirect, "true"),
		fmt.Sprintf(`{"op": "delete", "path": %q}`, a.page()),
		fmt.Sprintf(`{"op": "move", "path": %q, "to": "/content/acme/de/%s"}`, a.page(), a.word()),
		`{"op": "order", "path": "/content/acme/de", "names": ["jobs", "visitors", "jcr:content"]}`))
	return a.callAPI("/changes", fmt.Sprintf(`{"ops": [%s], "force": %t}`, ops, a.dice.IntN(8) == 0))
}

func (a randomAuthor) importList() reply {
	rows := "Page,Alias,Vanity\n"
	for range 1 + a.dice.IntN(2) {
		rows += a.page() + "," + a.oneOf(a.word()+",", ","+a.vanity()) + "\n"
	}
	preview := a.upload("", list(rows)).settled()
	if !applyButton.MatchString(preview.body) {
		return preview
	}
	return preview.apply("?confirm-broken=" + preview.ticked().Get("confirm-broken")).settled()
}

func (a randomAuthor) addShortURL() reply {
	return a.post("/short-urls/add?"+url.Values{"from": {a.vanity()}, "to": {a.page()}, "status": {a.oneOf("", "301")}}.Encode(), nil)
}

// editShortURLs ticks among the rows that an admin is offered.
func (a randomAuthor) editShortURLs() reply {
	ids := slices.DeleteFunc(ticks(a.site.as("admin").get("/short-urls"), "id"), func(string) bool { return a.dice.IntN(2) == 0 })
	edit := url.Values{"id": ids, "do": {a.oneOf("delete", "bind", "status")}, "site": {a.host()}, "status": {"301"}}
	return a.post("/short-urls/edit?"+edit.Encode(), nil)
}

func (a randomAuthor) fixProblem() reply {
	report, err := a.site.server.findings.Await(a.site.t.Context(), "")
	if err != nil {
		a.site.t.Fatal(err)
	}
	var f lint.Finding
	if fixable := slices.DeleteFunc(slices.Clone(report.Findings), func(f lint.Finding) bool { return f.Fix == nil }); len(fixable) > 0 {
		f = fixable[a.dice.IntN(len(fixable))]
	}
	return a.post("/problems/fix?"+url.Values{"code": {string(f.Code)}, "path": {f.Path}, "other": {f.Other}, "detail": {f.Detail}}.Encode(), nil)
}

func (a randomAuthor) revert() reply {
	newest := a.site.revision()
	n := newest - a.dice.Uint64N(min(newest, 5))
	if a.dice.IntN(2) == 0 {
		return a.callAPI(fmt.Sprintf("/revisions/%d/revert", n), "{}")
	}
	return a.post(fmt.Sprintf("/history/revert?n=%d&overwrite=%d", n, newest), nil)
}

// savePage fills in the form that an admin gets, since an author gets none for another's page.
func (a randomAuthor) savePage() reply {
	form := a.site.as("admin").get(pageAt("/pages", a.page()))
	if a.dice.IntN(2) == 0 {
		return a.post(form.pageFields("alias-0", a.oneOf(a.word(), a.word(), "")))
	}
	return a.post(form.pageFields("vanity-0", "/"+a.word(), "vanity-0-host", a.host()))
}

// othersNodes describes each node outside the grants, with the order of its children.
func othersNodes(s *resolver.Snapshot) map[string]string {
	nodes := map[string]string{}
	for path, node := range s.Tree().Walk("/") {
		if granted(path) {
			continue
		}
		nodes[path] = fmt.Sprint(maps.Collect(node.Props().All()))
		for child := range node.Children() {
			nodes[path] += " /" + child.Name()
		}
	}
	return nodes
}

// othersURLs tries all that urlWords can spell, and says where those lead that are not the author's.
func othersURLs(t *testing.T, s *resolver.Snapshot) map[string]string {
	t.Helper()
	paths := []string{"/"}
	for _, first := range urlWords() {
		paths = append(paths, "/"+first)
		for _, second := range urlWords() {
			paths = append(paths, "/"+first+"/"+second)
		}
	}
	ends := map[string]string{}
	for _, env := range s.Environments() {
		r, err := s.Resolver(env)
		if err != nil {
			t.Fatal(err)
		}
		for _, host := range []string{"www.example.de", "www.example.com", "example.com", "unmapped.example"} {
			for _, path := range paths {
				for _, ending := range []string{"", "/", ".html", ".print.html"} {
					req := resolver.Request{Scheme: "https", Host: host, Path: path + ending}
					end, _ := r.Resolve(req)
					page, _, _ := strings.Cut(cmp.Or(end.Target, end.Path), ".")
					if (end.Kind == resolver.Found || end.Kind == resolver.Redirect) && !granted(page) {
						ends[req.URL()+" in "+env] = fmt.Sprint(end.Kind, " ", end.Path, end.PathInfo, end.Target, " ", end.Status)
					}
				}
			}
		}
	}
	return ends
}

func wantKept(t *testing.T, after reply, was, now map[string]string) {
	t.Helper()
	for key := range was {
		if now[key] != was[key] {
			t.Fatalf("after %s, %s is %q, and was %q", after.request, key, now[key], was[key])
		}
	}
}

func TestNoWayToSaveLetsAnAuthorPastTheGrants(t *testing.T) {
	t.Parallel()
	ways := map[string]func(randomAuthor) reply{
		"API change": randomAuthor.sendChange, "import": randomAuthor.importList, "page form": randomAuthor.savePage,
		"new short URL": randomAuthor.addShortURL, "bulk edit": randomAuthor.editShortURLs,
		"fix": randomAuthor.fixProblem, "revert": randomAuthor.revert,
	}
	names, saved, forbidden := slices.Sorted(maps.Keys(ways)), map[string]int{}, map[string]int{}
	for seed := range *authorSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			a := newRandomAuthor(t, seed)
			for range 40 {
				way, before := a.oneOf(names...), a.site.store.State()
				answer := ways[way](a)
				after := a.site.store.State()
				switch {
				case answer.status >= http.StatusInternalServerError:
					t.Fatalf("%s: status %d\n%s", answer.request, answer.status, answer.text())
				case after.Revision != before.Revision:
					saved[way]++
					wantKept(t, answer, othersNodes(before.Snapshot), othersNodes(after.Snapshot))
					wantKept(t, answer, othersURLs(t, before.Snapshot), othersURLs(t, after.Snapshot))
				case answer.status == http.StatusForbidden:
					forbidden[way]++
				}
			}
		})
	}
	t.Logf("saved %v, forbidden %v", saved, forbidden)
	if len(saved) < len(ways) || len(forbidden) == 0 {
		t.Error("one way saved nothing, or none refused anything, so the test means little")
	}
}
