package lint

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

const (
	module      = resolver.DispatchersPath + "/dispatcher"
	rewriteFile = module + "/conf.d/rewrites/rewrite.rules"
	www         = "https://www.example.com"
	wwwRules    = "/etc/map/https/www.example.com.443"
	redirects   = "/conf/global/settings/redirects"
)

const virtualHost = `<VirtualHost *:80>
	ServerName www.example.com
	RewriteEngine On
	Include conf.d/rewrites/rewrite.rules
</VirtualHost>`

const farm = `/site {
	/virtualhosts { "*" }
	/filter {
		/0001 { /type "deny" /url "*" }
		/0002 { /type "allow" /path "/content/*" /extension "html" }
		/0003 { /type "allow" /url "/go/*" }
		/0004 { /type "allow" /url "/content/site/go-*" }
		/0005 { /type "deny" /url "/content/site/private/*" }
	}
}`

// prefixRules put the site's folder in front of each page's URL, and of those that begin with /go-.
const prefixRules = `RewriteCond %{REQUEST_URI} !^/content
RewriteCond %{REQUEST_URI} (\.html$|^/go-)
RewriteRule ^/(.*)$ /content/site/$1 [PT,L]`

func withProps(t *testing.T, s *resolver.Snapshot, path, name string, value resolver.Value) *resolver.Snapshot {
	t.Helper()
	editor := s.Tree().Edit()
	if err := editor.Put(path, resolver.Props{}.With(name, value)); err != nil {
		t.Fatal(err)
	}
	return s.Next(editor.Commit())
}

func withFile(t *testing.T, s *resolver.Snapshot, path, text string) *resolver.Snapshot {
	t.Helper()
	return withProps(t, s, path, resolver.PropFileLines, resolver.Texts(strings.Split(text, "\n")...))
}

// siteBehindApache has short links that only Apache's prefixRules make work.
func siteBehindApache(t *testing.T) *resolver.Snapshot {
	site := treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree)),
		settings+"mapping=/content/site/</,/:/",
		"/content/site/en/about/jcr:content",
		"/content/site/en/jobs/jcr:content",
	)
	site = withFile(t, site, module+"/conf.d/enabled_vhosts/site.vhost", virtualHost)
	site = withFile(t, site, module+"/conf.dispatcher.d/enabled_farms/site.farm", farm)
	return withFile(t, site, rewriteFile, prefixRules)
}

// editLayers is treetest.Edit for lines that are separated by " + ". Those that begin
// with a capital or a "<" are Apache's, and go in front of the prefixRules; the others
// of them that follow "...". "partial PATH" and "whole PATH" mark a tree, and
// "manage SOURCE TARGET" gives the Redirect Manager a rule.
func editLayers(t *testing.T, s *resolver.Snapshot, edit string) *resolver.Snapshot {
	t.Helper()
	var rules []string
	for line := range strings.SplitSeq(edit, " + ") {
		words := strings.Fields(line)
		switch {
		case line[0] == '/' || line[0] == '-':
			s = treetest.Edit(t, s, line)
		case words[0] == "partial" || words[0] == "whole":
			s = withProps(t, s, resolver.PageMarksPath+words[1], resolver.PropAllPages, resolver.Bool(words[0] == "whole"))
		case words[0] == "manage":
			s = withManagedRedirect(t, s, words[1], words[2])
		case line == "...":
			rules = append(rules, prefixRules)
		default:
			rules = append(rules, line)
		}
	}
	if len(rules) == 0 {
		return s
	}
	if !slices.Contains(rules, prefixRules) {
		rules = append(rules, prefixRules)
	}
	return withFile(t, s, rewriteFile, strings.Join(rules, "\n"))
}

func withManagedRedirect(t *testing.T, s *resolver.Snapshot, source, target string) *resolver.Snapshot {
	const types = "acs-commons/components/utilities/manage-redirects/"
	editor := treetest.Edit(t, s, redirects+" resourceType="+types+"redirects").Tree().Edit()
	_, name := resolver.Split(source)
	err := editor.Put(redirects+"/"+name, resolver.NewProps(map[string]resolver.Value{
		resolver.PropResourceType: resolver.Text(types + "redirect-row"),
		"source":                  resolver.Text(source),
		"target":                  resolver.Text(target),
		"statusCode":              resolver.Long(301),
	}))
	if err != nil {
		t.Fatal(err)
	}
	return s.Next(editor.Commit())
}

// summary gives a finding's severity, code and both sides, with a file as its name and line.
func summary(f Finding) string {
	place := func(path string, line int) string {
		if line > 0 {
			return resolver.Source{Path: path, Line: line}.FileLine()
		}
		return path
	}
	return strings.TrimSpace(fmt.Sprint(f.Severity, " ", f.Code, " ", place(f.Path, f.Line), " ", place(f.Other, f.OtherLine)))
}

// Each case is an edit of siteBehindApache, and a near-twin that must stay silent.
var layerCases = []struct {
	name          string
	mistake, twin string
	want          string       // the summary of the only finding
	says          string       // a part of its message
	end           resolver.End // of a visit to its example, if it has one
	fixable       bool
}{
	{
		name:    "loop in Apache",
		mistake: "RewriteRule ^/a$ " + www + "/b [R,L] + RewriteRule ^/b$ " + www + "/a [R,L]",
		twin:    "RewriteRule ^/a$ " + www + "/b [R,L] + RewriteRule ^/b$ " + www + "/en.html [R,L]",
		want:    "error redirect-loop rewrite.rules:1 rewrite.rules:2",
		end:     resolver.EndLoop,
	},
	{
		name:    "loop of Apache and Sling",
		mistake: "RewriteRule ^/a$ " + www + "/go/b [R,L] + " + wwwRules + "/b match=go/b$ redirect=" + www + "/a",
		twin:    "RewriteRule ^/a$ " + www + "/go/b [R,L] + " + wwwRules + "/b match=go/b$ redirect=" + www + "/en.html",
		want:    "error redirect-loop " + wwwRules + "/b rewrite.rules:1",
		end:     resolver.EndLoop,
	},
	{
		name:    "loop of Sling and a rewrite",
		mistake: wwwRules + "/b match=content/site/b.html$ redirect=" + www + "/b.html",
		twin:    wwwRules + "/b match=content/site/b.html$ redirect=" + www + "/en.html",
		want:    "error redirect-loop " + wwwRules + "/b rewrite.rules:3",
		end:     resolver.EndLoop,
	},
	{
		name:    "loop of Apache and a page",
		mistake: "RewriteRule ^/a.html$ " + www + "/b.html [R,L] + /content/site/b/jcr:content cq:redirectTarget=/content/site/a",
		twin:    "RewriteRule ^/a.html$ " + www + "/b.html [R,L] + /content/site/b/jcr:content cq:redirectTarget=/content/site/en",
		want:    "error redirect-loop /content/site/b rewrite.rules:1",
		end:     resolver.EndLoop,
	},
	{
		name:    "loop of the Redirect Manager and a page",
		mistake: "manage /content/site/a /content/site/b + /content/site/b/jcr:content cq:redirectTarget=/content/site/a",
		twin:    "manage /content/site/a /content/site/b + /content/site/b/jcr:content cq:redirectTarget=/content/site/en",
		want:    "error redirect-loop " + redirects + "/a /content/site/b",
		end:     resolver.EndLoop,
	},
	{
		name:    "loop that Apache keeps visitors from",
		mistake: wwwRules + "/b match=round/(.*) redirect=" + www + "/round/$1",
		twin:    wwwRules + "/b match=round/(.*) redirect=" + www + "/en/$1",
		want:    "warning redirect-loop " + wwwRules + "/b",
		says:    "Sling's own answer",
		end:     resolver.EndRefused,
	},
	{
		name:    "pattern that cannot match",
		mistake: "RewriteRule ^old$ " + www + "/en.html [R,L]",
		twin:    "RewriteRule ^/?old$ " + www + "/en.html [R,L]",
		want:    "warning never-matches rewrite.rules:1",
	},
	{
		name:    "rule that is there twice",
		mistake: "RewriteRule ^/old/?$ " + www + "/en.html [R,L] + RewriteRule ^/old$ " + www + "/en/jobs.html [R,L]",
		twin:    "RewriteRule ^/old$ " + www + "/en.html [R,L] + RewriteRule ^/old/?$ " + www + "/en/jobs.html [R,L]",
		want:    "warning shadowed-rule rewrite.rules:2 rewrite.rules:1",
		end:     resolver.EndFound,
	},
	{
		name:    "rule below a wider one",
		mistake: "RewriteRule ^/old/(.*)$ " + www + "/en.html [R,L] + RewriteRule ^/old/a+ " + www + "/en/jobs.html [R,L]",
		twin: "RewriteCond %{QUERY_STRING} ^$ + RewriteRule ^/old/(.*)$ " + www + "/en.html [R,L] + " +
			"RewriteRule ^/old/a+ " + www + "/en/jobs.html [R,L]",
		want: "warning shadowed-rule rewrite.rules:2 rewrite.rules:1",
		end:  resolver.EndFound,
	},
	{
		name:    "redirects below the prefix",
		mistake: "... + RewriteRule ^/a.html$ " + www + "/en.html [R,L] + RewriteRule ^/b.html$ " + www + "/en.html [R,L]",
		twin:    "... + RewriteRule ^/a$ " + www + "/en.html [R,L] + RewriteRule ^/b " + www + "/en.html [R,L]",
		want:    "warning shadowed-rule rewrite.rules:4 rewrite.rules:3",
		says:    "The same goes for 1 other.",
		end:     resolver.EndMissing,
	},
	{
		name:    "Sling rule for the unprefixed URL",
		mistake: wwwRules + "/b match=b.html$ redirect=" + www + "/en.html",
		twin:    wwwRules + "/b match=b.html$ redirect=" + www + "/en.html + RewriteRule ^/x/(.*) /$1 [PT]",
		want:    "warning never-matches " + wwwRules + "/b rewrite.rules:3",
		end:     resolver.EndMissing,
	},
	{
		name:    "prefixed vanity path",
		mistake: "/content/site/en/jobs/jcr:content vanityPath=/go-work",
		twin:    "/content/site/en/jobs/jcr:content vanityPath=/content/site/go-work",
		want:    "warning vanity-unreachable /content/site/en/jobs rewrite.rules:3",
		says:    "turns it into /content/site/go-work: write it as /content/site/go-work.",
		end:     resolver.EndMissing,
		fixable: true,
	},
	{
		name:    "blocked vanity path",
		mistake: "/content/site/en/jobs/jcr:content vanityPath=/summer",
		twin:    "/content/site/en/jobs/jcr:content vanityPath=/content/site/summer,/go/summer",
		want:    "warning vanity-unreachable /content/site/en/jobs site.farm:4",
		says:    "written as /content/site/summer it would work at /summer.html",
		end:     resolver.EndRefused,
	},
	{
		name:    "redirected vanity path",
		mistake: "/content/site/en/jobs/jcr:content vanityPath=/go/work + Redirect /go/work " + www + "/en.html",
		twin:    "/content/site/en/jobs/jcr:content vanityPath=/go/work + Redirect /go/work " + www + "/en/jobs.html",
		want:    "warning vanity-unreachable /content/site/en/jobs rewrite.rules:1",
		says:    "redirects it to " + www + "/en.html",
		end:     resolver.EndFound,
	},
	{
		name:    "vanity path that takes a prefixed address",
		mistake: "/content/site/en/jobs/jcr:content vanityPath=/content/site/en/about",
		twin:    "/content/site/en/jobs/jcr:content vanityPath=/content/site/en/us",
		want:    "error vanity-takes-page /content/site/en/jobs /content/site/en/about",
		end:     resolver.EndFound,
	},
	{
		name:    "wrong prefix",
		mistake: `RewriteRule ^/(en/.*\.html)$ /content/site/en/$1 [PT,L]`,
		twin:    `RewriteRule ^/(en/.*\.html)$ /content/site/en/$1 [PT,L] + partial /content/site`,
		want:    "warning broken-link /content/site/en/about rewrite.rules:1",
		says:    "hands it on as /content/site/en/en/about.html",
		end:     resolver.EndMissing,
	},
	{
		name:    "blocked link",
		mistake: "/content/site/private/a/jcr:content",
		twin:    "/content/site/public/a/jcr:content",
		want:    "warning broken-link /content/site/private/a site.farm:8",
		end:     resolver.EndRefused,
	},
	{
		name:    "paths as targets",
		mistake: "RewriteRule ^/a$ /en.html [R,L] + RewriteRule ^/b$ /en.html [R,L] + Redirect /c /en.html",
		twin:    "RewriteRule ^/a$ https://%{HTTP_HOST}/en.html [R,L]",
		want:    "warning insecure-redirect rewrite.rules:1",
		says:    "The same goes for 2 others.",
		end:     resolver.EndFound,
	},
	{
		name:    "Apache's dead target",
		mistake: "RewriteRule ^/a$ " + www + "/en/gone.html [R,L]",
		twin:    "RewriteRule ^/a$ " + www + "/en/gone.html [R,L] + partial /content/site/en",
		want:    "warning dead-target rewrite.rules:1",
		says:    "there is no /content/site/en/gone.",
		end:     resolver.EndMissing,
	},
	{
		name:    "blocked target",
		mistake: wwwRules + "/b match=go/b$ redirect=" + www + "/en/about",
		twin:    wwwRules + "/b match=go/b$ redirect=" + www + "/en/about.html",
		want:    "warning dead-target " + wwwRules + "/b site.farm:4",
		end:     resolver.EndRefused,
	},
	{
		name:    "variables with no value",
		mistake: "RewriteRule ^/a$ https://${SHOP}/ [R,L] + RewriteRule ^/b$ https://${BLOG}/ [R,L]",
		twin:    "Define SHOP shop.example + RewriteRule ^/a$ https://${SHOP}/ [R,L]",
		want:    "warning not-understood rewrite.rules:1",
		says:    "The same goes for 1 other.",
	},
}

func TestFindingsOnTheWholeWay(t *testing.T) {
	sound := siteBehindApache(t)
	if findings := findingsOf(t, sound); len(findings) > 0 {
		t.Fatalf("the sound site gives %+v", findings)
	}
	for _, test := range layerCases {
		t.Run(test.name, func(t *testing.T) {
			if findings := findingsOf(t, editLayers(t, sound, test.twin)); len(findings) > 0 {
				t.Errorf("the twin gives %+v", findings)
			}
			mistaken := editLayers(t, sound, test.mistake)
			findings := findingsOf(t, mistaken)
			if len(findings) != 1 {
				t.Fatalf("got %+v", findings)
			}
			f := findings[0]
			if summary(f) != test.want || !strings.Contains(f.Message, test.says) || (f.Fix != nil) != test.fixable {
				t.Fatalf("got %s: %+v", summary(f), f)
			}
			if test.end != "" {
				if end := visit(t, mistaken, f.Example).End(); end != test.end {
					t.Errorf("the example %s ends as %s, want %s", f.Example, end, test.end)
				}
			}
			changes, err := Compare(t.Context(), sound, mistaken)
			if err != nil || len(changes.Appeared) != 1 || len(changes.Gone) != 0 {
				t.Errorf("it changes %+v, %v", changes, err)
			}
			if test.fixable {
				after := fixed(t, mistaken, f.Fix)
				if left := findingsOf(t, after); len(left) > 0 || !finds(visit(t, after, f.Example).Last().Result, f.Path) {
					t.Errorf("%s does not make %s work, or leaves %+v", f.Fix.Summary, f.Example, left)
				}
			}
		})
	}
}

func describe(changes Changes) string {
	var text string
	for _, f := range changes.Appeared {
		text += "\n+ " + summary(f) + " " + f.Detail + " " + f.Example
	}
	for _, f := range changes.Gone {
		text += "\n- " + summary(f) + " " + f.Detail + " " + f.Example
	}
	return text
}

func visit(t *testing.T, s *resolver.Snapshot, url string) resolver.Journey {
	t.Helper()
	req, err := resolver.ParseVisit(url)
	if err != nil {
		t.Fatal(err)
	}
	return treetest.Default(t, s).Visit(req)
}

func TestOnlyApacheMakesTheLinksWork(t *testing.T) {
	findings := findingsOf(t, treetest.Edit(t, siteBehindApache(t), "-"+module))
	if len(findings) != 1 || findings[0].Code != BrokenLink {
		t.Errorf("got %+v", findings)
	}
}

func TestADoubtIsNamedAndStopsNoSave(t *testing.T) {
	site := editLayers(t, siteBehindApache(t), "RewriteCond %{HTTP_HOST} !=${OTHER} + RewriteRule ^/a$ "+www+"/a [R,L]")
	findings := findingsOf(t, site)
	i := slices.IndexFunc(findings, func(f Finding) bool { return f.Code == RedirectLoop })
	if i < 0 || findings[i].Severity != Warning || !strings.Contains(findings[i].Message, "not certain, because of Apache's rewrite.rules:1") {
		t.Errorf("got %+v", findings)
	}
}

func TestAFindingWhoseLineMovesIsNotNew(t *testing.T) {
	const loop = "RewriteRule ^/a$ " + www + "/a [R,L]"
	before := editLayers(t, siteBehindApache(t), loop)
	changes, err := Compare(t.Context(), before, editLayers(t, before, "RewriteRule ^/b$ "+www+"/b [R,L] + "+loop))
	if err != nil || len(changes.Gone) > 0 || len(changes.Appeared) != 1 || changes.Appeared[0].Example != www+"/b" {
		t.Errorf("got %+v, %v", changes, err)
	}
}

func TestOneMoreBlockedVanityPathAppears(t *testing.T) {
	before := siteBehindApache(t)
	for i := range 10 {
		before = treetest.Edit(t, before, fmt.Sprintf("/content/site/p%d vanityPath=/v%d", i, i))
	}
	if findings := findingsOf(t, before); len(findings) != 1 || !strings.Contains(findings[0].Message, "9 others") {
		t.Errorf("got %+v", findings)
	}
	changes, err := Compare(t.Context(), before, treetest.Edit(t, before, "/content/site/q vanityPath=/summer"))
	if err != nil || len(changes.Appeared) != 1 || changes.Appeared[0].Detail != "/summer" {
		t.Errorf("got %+v, %v", changes, err)
	}
}

func TestCompareFindsWhatFullRunsFindOnTheWholeWay(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	name := func() string { return pick("a", "b", "go-c", "en/about") }
	page := func() string { return "/content/site/" + name() }
	path := func() string { return pick("/", "/", "/go/", "/content/site/") + name() + pick(".html", ".html", "") }
	apacheRule := func() string {
		return "RewriteRule ^" + path() + "$ " + pick(www+path()+" [R,L]", path()+" [R,L]", path()+" [PT]", "- [G]")
	}
	slingRule := func() string { return wwwRules + pick("/x", "/y", "/z") }
	fullRun := func(s *resolver.Snapshot) version {
		site := treetest.Default(t, s)
		findings, err := runWithin(t.Context(), site, wholeScope(site))
		if err != nil {
			t.Fatal(err)
		}
		return version{s.Tree(), findings}
	}
	// A group of broken links may be there already, where the change has no effect.
	summaries := func(findings []Finding) (all []string) {
		for _, f := range findings {
			if f.Code != BrokenLink {
				all = append(all, summary(f)+" "+f.Detail)
			}
		}
		return all
	}
	hasBrokenLink := func(findings []Finding) bool {
		return slices.ContainsFunc(findings, func(f Finding) bool { return f.Code == BrokenLink })
	}
	failsAtOnce := func(s *resolver.Snapshot, v version) bool {
		return slices.ContainsFunc(v.findings, func(f Finding) bool {
			return f.Code == BrokenLink && len(visit(t, s, f.Example).Hops) == 1
		})
	}
	sites := 200
	if testing.Short() {
		sites = 20
	}
	seen := map[Code]bool{}
	for i := range sites {
		before := siteBehindApache(t)
		if i%4 == 0 {
			before = treetest.Edit(t, before, "-"+module, settings+"mapping=/:/,/content/site/:/")
		}
		old := fullRun(before)
		var edits []string
		for range 15 {
			edit := pick(
				page(), "-"+page(), page()+" alias="+pick("a", "b"), "-"+slingRule(),
				page()+"/jcr:content cq:redirectTarget="+page(),
				page()+" vanityPath="+strings.TrimSuffix(path(), ".html")+pick("", " redirect=true"),
				slingRule()+" match="+path()[1:]+pick("$", "")+pick(" redirect="+www+path(), " redirect="+page(), " internalRedirect="+page()),
				pick("partial ", "whole ")+pick("/content/site", "/content/site/en"),
				pick("manage "+page()+" "+page(), "-"+redirects),
				apacheRule()+" + "+apacheRule(),
			)
			if i%4 == 0 && strings.HasPrefix(edit, "RewriteRule") {
				continue
			}
			edits = append(edits, edit)
			after := editLayers(t, before, edit)
			current := fullRun(after)
			changes, err := Compare(t.Context(), before, after)
			want := Changes{Appeared: mergeByCause(current.without(old)), Gone: mergeByCause(old.without(current))}
			isSame := slices.Equal(summaries(changes.Appeared), summaries(want.Appeared)) &&
				slices.Equal(summaries(changes.Gone), summaries(want.Gone))
			missesFirstLink := !hasBrokenLink(old.findings) && failsAtOnce(after, current) && !hasBrokenLink(changes.Appeared)
			missesLastLink := !hasBrokenLink(current.findings) && failsAtOnce(before, old) && !hasBrokenLink(changes.Gone)
			if err != nil || !isSame || missesFirstLink || missesLastLink {
				t.Errorf("site %d, after\n%s\ngot  %s\nwant %s (%v)", i, strings.Join(edits, "\n"), describe(changes), describe(want), err)
				break
			}
			for _, f := range changes.Appeared {
				seen[f.Code] = true
			}
			before = after
			old = current
		}
	}
	for _, code := range []Code{RedirectLoop, DeadTarget, BrokenLink, NeverMatches, VanityUnreachable, InsecureRedirect} {
		if !seen[code] {
			t.Errorf("no edit brought a finding %s", code)
		}
	}
}

func TestOfTwoGroupsOfBrokenLinksTheNewOneAppears(t *testing.T) {
	tree := siteBehindApache(t).Tree()
	brokenBy := func(page string, line int) Finding {
		return Finding{Code: BrokenLink, Path: page, Other: rewriteFile, OtherLine: line, Detail: "finds no page"}
	}
	about := brokenBy("/content/site/en/about", 1)
	jobs := brokenBy("/content/site/en/jobs", 3)
	both := version{tree, []Finding{about, jobs}}
	for old, want := range map[Finding]Finding{about: jobs, jobs: about} {
		if got := both.without(version{tree, []Finding{old}}); !slices.Equal(got, []Finding{want}) {
			t.Errorf("beside the group of %s, %+v appear", old.Path, got)
		}
	}
}
