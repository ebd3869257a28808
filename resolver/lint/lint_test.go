package lint

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

const (
	de       = "/etc/map/https/www.example.de.443"
	settings = resolver.EnvironmentsPath + "/default resource.resolver."
)

// soundSite has all that is normal: a host redirect, a fallback list, an
// outgoing-only rule, a home page rule and the default settings.
func soundSite(t testing.TB) *resolver.Snapshot {
	return treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree)),
		"/content/de/visit alias=besuch",
		"/content/de/visit/hours",
		"/content/de/sale/jcr:content vanityPath=https://www.example.de:443/summer",
		"/content/shared/legal",
		"/content/fr/emplois",
		"/content/dam/logo.png",
		de+" internalRedirect=/content/de,/content/shared",
		de+"/home match=$ redirect=/content/de/visit.html",
		de+"/old redirect=https://www.example.de/sale",
		"/etc/map/http/www.example.de.80/all match=(.*) redirect=https://www.example.de/$1",
		"/etc/map/https/fr match=www.example.fr.443/(.*) internalRedirect=/content/fr/$1",
		"/etc/map/https/fr-links match=www.example.fr/$1 internalRedirect=/content/fr/(.+)",
	)
}

func findingsOf(t *testing.T, s *resolver.Snapshot) []Finding {
	t.Helper()
	findings, err := Run(t.Context(), treetest.Default(t, s))
	if err != nil {
		t.Fatal(err)
	}
	return findings
}

func TestSoundSiteHasNoFindings(t *testing.T) {
	for name, site := range map[string]*resolver.Snapshot{
		"with pages":    soundSite(t),
		"without pages": treetest.Edit(t, soundSite(t), "-/content"),
		"empty":         resolver.NewSnapshot(new(resolver.Tree)),
	} {
		if findings := findingsOf(t, site); len(findings) > 0 {
			t.Errorf("%s: %+v", name, findings)
		}
	}
}

// Each case is an edit of the sound site and a near-twin that must stay silent.
// Lines of an edit are separated by " + ".
var cases = []struct {
	code        Code
	fault, twin string
	example     string
	fixable     bool
}{
	{InvalidPattern, de + "/x match=a( redirect=/sale", de + `/x match=a\($ redirect=/sale`, "", false},
	{InvalidPattern, de + "/x match=abc$ redirect=/$1", de + "/x match=(sale)-old$ redirect=/$1", "https://www.example.de/abc", false},
	{InvalidPattern, de + "/x match=abc$ redirect=/$x", de + "/x match=abc$ redirect=/sale", "https://www.example.de/abc", false},
	{InvalidPattern, de + "/x match=$[env:A] redirect=/sale", de + "/x match=$[env:A;default=abc]$ redirect=/sale", "", false},
	{InvalidPattern, settings + "mapping=/:/,/content/:/,/a(</", settings + "mapping=/:/,/content/:/,/a/</", "", false},
	{InvalidPattern, de + "/x match=abc$ internalRedirect=/content/$[config:site]", de + "/x match=abc$ internalRedirect=/content/de/sale", "", false},

	{RedirectLoop, de + "/sale redirect=https://www.example.de/old", de + "/sal redirect=https://www.example.de/visit", "https://www.example.de/old/", false},
	{RedirectLoop, de + "/grow redirect=https://www.example.de/grow/x", de + "/grow redirect=https://www.example.de/visit", "https://www.example.de/grow/", false},
	{RedirectLoop, de + "/hop internalRedirect=https://www.example.de/hop", de + "/hop internalRedirect=https://www.example.de/visit", "https://www.example.de/hop/", false},
	{RedirectLoop, de + "/x match=(hop.*) internalRedirect=https://www.example.de/$1$1", de + "/x match=hop(.*) internalRedirect=https://www.example.de/$1$1", "https://www.example.de/hop", false},

	{RedirectChain, de + "/older redirect=https://www.example.de/old", de + "/older redirect=https://www.example.de/sale", "https://www.example.de/older/", true},
	{RedirectChain, de + "/x match=abc$ redirect=http://www.example.de/sale.html", de + "/x match=abc$ redirect=https://www.example.de/sale.html", "https://www.example.de/abc", true},
	{RedirectChain, de + "/x match=abc$ redirect=http://www.example.de/sale.html status=301", de + "/x match=abc$ redirect=/sale.html status=301", "https://www.example.de/abc", false},
	{RedirectChain, "/content/de/old/jcr:content redirect=true vanityPath=https://www.example.de:443/go + " + de + "/a match=old.html$ redirect=/b + " + de + "/b match=b$ internalRedirect=/content/de/old", "/content/de/old/jcr:content redirect=true vanityPath=https://www.example.de:443/go", "https://www.example.de/go", false},

	{OpenRedirect, "/etc/map/https/example.de.443 redirect=https://x.example/", "/etc/map/https/example.de.443 redirect=https://x.example/de/", "https://example.de/.other.test/", true},
	{OpenRedirect, de + "/x match=go/(.*) redirect=https://$1", de + "/x match=go/(.*) redirect=https://x.example/$1", "https://www.example.de/go/.other.test/", false},
	{OpenRedirect, de + "/x match=go/(.+)/end$ redirect=https://$1.x.example/", de + "/x match=go/([a-z]+)/end$ redirect=https://$1.x.example/", "https://www.example.de/go/other.test//end", false},
	{OpenRedirect, de + "/x match=go/(.+)/end$ redirect=$1", de + "/x match=go/(.+)/end$ redirect=/$1", "https://www.example.de/go/https://other.test//end", false},

	{ShadowedRule, "/etc/map/https/www.example.de internalRedirect=/content/de", "-" + de + "/old + " + de + "/x match=(.+)$ internalRedirect=/content/de/$1,/content/shared/$1", "https://www.example.de/any-other/page.html", false},
	{ShadowedRule, de + "/x match=(old|alt)/(.*) redirect=/sale", de + "/x match=(old|alt)/(.+)-1 redirect=/sale", "https://www.example.de/old/", false},

	{NeverMatches, "/etc/map/http/intranet redirect=/sale", "/etc/map/http/intranet.80 redirect=https://x.example/a", "http://intranet/", false},
	{NeverMatches, "/etc/map/http/10.0.0.1 redirect=https://x.example/a", "/etc/map/http/10.0.0.1.80 redirect=https://x.example/a", "http://10.0.0.1/", false},
	{NeverMatches, "/etc/map/http/x match=a.com$ redirect=/sale", "/etc/map/http/x match=a.com.80/$ redirect=https://x.example/", "", false},
	{NeverMatches, "/etc/map/a.com.80 redirect=/sale", "/etc/map/any match=[^/]+/a.com.80/$ redirect=https://x.example/", "", false},
	{NeverMatches, de + "/x match=/abc$ redirect=/sale", de + "/x match=/?abc$ redirect=/sale", "", false},
	{NeverMatches, de + "/x match=^abc$ redirect=/sale", de + "/x match=[^/]bc$ redirect=/sale", "", false},
	{NeverMatches, de + `/x match=abc\?id=1$ redirect=/sale`, de + "/x match=abc?id=1$ redirect=/sale", "", false},
	{NeverMatches, "/etc/map/https/x match=https://a.com/abc redirect=https://x.example/a", "/etc/map/https/x match=a.com.443/abc redirect=https://x.example/a", "", false},
	{NeverMatches, "/etc/map/https/a.com:443 redirect=https://x.example/a", "/etc/map/https/a.com.443 redirect=https://x.example/a", "", false},
	{NeverMatches, de + "/home/below redirect=/sale", de + "/home/below", "", false},
	{NeverMatches, "/content/de/visit/hours vanityPath=https://www.example.de/open", "/content/de/visit/hours vanityPath=https://www.example.de:443/open", "https://www.example.de/open", true},

	{DeadTarget, de + "/shop internalRedirect=/contnet/dam", de + "/shop internalRedirect=/libs/dam", "https://www.example.de/shop/", false},
	{NeverMatches, "/etc/map/http/Shop.example.de.80 redirect=https://x.example/a", "/etc/map/http/shop.example.de.80 redirect=https://x.example/a", "", false},
	{DeadTarget, de + "/shop internalRedirect=/content/de/typo", de + "/shop internalRedirect=/content/de/typo,/content/dam", "https://www.example.de/shop/", false},
	{DeadTarget, de + "/x match=abc$ redirect=https://www.example.de/gone.html", de + "/x match=abc$ redirect=https://x.example/gone.html", "https://www.example.de/abc", false},
	{DeadTarget, de + "/x match=p/(.+) internalRedirect=/content/typo/$1", de + "/x match=p/(.+) internalRedirect=/content/de/$1", "https://www.example.de/p/x", false},
	{DeadTarget, de + "/x match=p/(.+) redirect=/gone/$1", de + "/x match=p/(.+) redirect=/besuch/$1", "https://www.example.de/p/x", false},
	{DeadTarget, de + "/x match=p/(.+) redirect=https://www.example.de/visit/gone/$1", de + "/x match=p/(.+) redirect=https://www.example.de/visit/gone-$1", "https://www.example.de/p/x", false},

	{BrokenLink, "/content/de/old/a + /content/de/old/b", "/content/de/older/a", "https://www.example.de/old/a.html", false},
	{BrokenLink, "-/etc/map/https/fr-links", "/content/fr/autre", "https://www.example.fr/fr/emplois.html", false},

	{AliasConflict, "/content/de/tour alias=besuch", "/content/de/visit/tour alias=besuch", "https://www.example.de/besuch.html", false},
	{AliasInvalid, "/content/de/tour alias=a/b", "/content/de/tour alias=a-b,", "", false},

	{VanityConflict, "/content/de/tour vanityPath=https://www.example.de:443/summer", "/content/de/tour vanityPath=https://www.example.de:443/summer vanityOrder=1", "https://www.example.de/summer", false},
	{VanityInvalid, "/content/de/tour vanityPath=/v1.2", "/content/de/tour vanityPath=/v1.2/the-long-tour", "", false},
	{VanityHidden, "/content/de/tour vanityPath=/go", "/content/de/tour vanityPath=/go-on-the-long-tour", "https://www.example.de/go", true},
	{VanityHidden, "/content/de/tour vanityPath=/visit", "/content/de/tour vanityPath=/tour", "https://www.example.de/visit", false},
	{VanityHidden, "/content/de/tour vanityPath=/go + " + de + "/x match=(go|gehe)$ redirect=/sale", de + "/x match=(go|gehe)$ redirect=/sale", "https://www.example.de/go", false},
	{VanityHidden, settings + "vanitypath.allowlist=/content/fr", settings + "vanitypath.allowlist=/content/de", "", false},
	{VanityTakesPage, "/content/de/tour vanityPath=/besuch/hours", "/content/de/tour vanityPath=/besuch/more-hours", "https://www.example.de/besuch/hours.html", false},

	{SuspectSetting, settings + "mapping=/:/,/content/:/,/x/&lt;/", settings + "mapping=/:/,/content/:/,/x/</", "", false},
	{SuspectSetting, settings + "mapping=/:/,/content/:/,/x/<https://a.com/", settings + "mapping=/:/,/content/:/,/x/jcr:content</", "", false},
	{SuspectSetting, settings + "mapping=/:/,/content/:/,/my-site/", settings + "mapping=/-/,/content/-/", "", false},
	{SuspectSetting, settings + "vanitypath.denylist=/x", settings + "vanitypath.denylist=/x resource.resolver.vanitypath.allowlist=/", "", false},
}

func TestEachCodeAndItsTwin(t *testing.T) {
	for _, test := range cases {
		t.Run(string(test.code), func(t *testing.T) {
			sound := soundSite(t)
			if findings := findingsOf(t, treetest.Edit(t, sound, strings.Split(test.twin, " + ")...)); len(findings) > 0 {
				t.Errorf("the twin %s gives %+v", test.twin, findings)
			}
			faulty := treetest.Edit(t, sound, strings.Split(test.fault, " + ")...)
			findings := findingsOf(t, faulty)
			if len(findings) != 1 || findings[0].Code != test.code || findings[0].Example != test.example || (findings[0].Fix != nil) != test.fixable {
				t.Fatalf("%s gives %+v", test.fault, findings)
			}
			if changes, err := Compare(t.Context(), sound, faulty); err != nil || len(changes.Appeared) != 1 || len(changes.Gone) != 0 {
				t.Errorf("%s changes %+v, %v", test.fault, changes, err)
			}
			if test.fixable {
				if left := findingsOf(t, fixed(t, faulty, findings[0].Fix)); len(left) > 0 {
					t.Errorf("%s leaves %+v", findings[0].Fix.Summary, left)
				}
			}
		})
	}
}

func fixed(t *testing.T, s *resolver.Snapshot, fix *Fix) *resolver.Snapshot {
	editor := s.Tree().Edit()
	for _, edit := range fix.Edits {
		props := editor.Node(edit.Path).Props().Merge(resolver.NewProps(edit.Set))
		for _, name := range edit.Remove {
			props = props.Without(name)
		}
		if err := editor.Put(edit.Path, props); err != nil {
			t.Fatal(err)
		}
	}
	return s.Next(editor.Commit())
}

func TestWildcardHostHidesAndLoops(t *testing.T) {
	var got []string
	for _, f := range findingsOf(t, treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree)),
		"/etc/map/http/www.example.com.80 internalRedirect=/example",
		`/etc/map/http/any match=.+\.example\.com\.80 redirect=http://www.example.com/`,
	)) {
		got = append(got, fmt.Sprint(f.Severity, " ", f.Code, " ", f.Path, " ", f.Other))
	}
	want := []string{"error redirect-loop /etc/map/http/any ", "warning shadowed-rule /etc/map/http/www.example.com.80 /etc/map/http/any"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestManyRulesIntoOneMissingFolderAreOneFinding(t *testing.T) {
	site := soundSite(t)
	for i := range 20 {
		site = treetest.Edit(t, site, fmt.Sprintf("%s/a%d internalRedirect=/content/other/%d", de, i, i))
	}
	if findings := findingsOf(t, site); len(findings) != 1 || !strings.Contains(findings[0].Message, "19 others") {
		t.Errorf("got %+v", findings)
	}
}

func TestFindingsNameWhatIsAtFault(t *testing.T) {
	for edit, want := range map[string]string{
		"/content/de/tour alias=visit":                                                                         "https://www.example.de/visit.html",
		de + "/x match=abc$ redirect=/besuch/gone.html":                                                        "there is no /content/de/visit/gone.",
		"/etc/map/https/www.example.de internalRedirect=/content/de":                                           "the rule " + de + " and others match",
		settings + "mapping=/:/,/content/:/,/x/&lt;/":                                                          "finds no two sides",
		de + "/a match=a$ redirect=/b + " + de + "/b match=b$ redirect=/c + " + de + "/c match=c$ redirect=/a": "and 1 more lead round",
	} {
		findings := findingsOf(t, treetest.Edit(t, soundSite(t), strings.Split(edit, " + ")...))
		if len(findings) == 0 || !strings.Contains(findings[0].Message+findings[0].Example, want) {
			t.Errorf("%s gives %+v, want %q", edit, findings, want)
		}
	}
}

func TestAMovedFindingIsNotNew(t *testing.T) {
	before := treetest.Edit(t, soundSite(t), "/content/de/visit/a alias=x", "/content/de/visit/b alias=x")
	editor := before.Tree().Edit()
	if err := editor.Move("/content/de/visit", "/content/de/sale/visit"); err != nil {
		t.Fatal(err)
	}
	if changes, err := Compare(t.Context(), before, before.Next(editor.Commit())); err != nil || len(changes.Errors()) > 0 {
		t.Errorf("got %+v, %v", changes, err)
	}
}

func TestAbandonedWorkSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	site := soundSite(t)
	_, errRun := Run(ctx, treetest.Default(t, site))
	_, errCompare := Compare(ctx, site, treetest.Edit(t, site, "-/content"))
	if !errors.Is(errRun, context.Canceled) || !errors.Is(errCompare, context.Canceled) {
		t.Errorf("got %v and %v", errRun, errCompare)
	}
}

func TestCompareFindsWhatFullRunsFind(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	name := func() string { return pick("visit", "sale", "legal", "besuch", "old", "a-rather-long-name") }
	page := func() string { return pick("/content/de/", "/content/shared/", "/content/de/visit/") + name() }
	key := func(f Finding) string {
		return fmt.Sprint(f.Code, min(f.Path, f.Other), max(f.Path, f.Other), f.Detail)
	}
	// A group of broken links may be there already, out of the change's reach.
	ungrouped := func(findings []Finding) []Finding {
		return slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return f.Code == BrokenLink })
	}
	appeared := 0
	for range 40 {
		before := soundSite(t)
		for range 15 {
			edit := pick(
				page(), "-"+page(), page()+" alias="+name(), "-"+de+"/"+name(),
				page()+" vanityPath="+pick("/", "https://www.example.de:443/")+name()+pick("", " redirect=true"),
				de+"/"+name()+pick(" redirect=https://www.example.de/"+name(), " internalRedirect="+page(), " redirect="+page()),
				"/etc/map/https/shop.example.443"+pick("", "/"+name())+pick("", " redirect=https://www.example.de/"+name(), " internalRedirect="+page()),
			)
			after := treetest.Edit(t, before, edit)
			changes, err := Compare(t.Context(), before, after)
			want := without(findingsOf(t, after), findingsOf(t, before), before, after)
			same := func(a, b Finding) bool { return key(a) == key(b) }
			if !slices.EqualFunc(ungrouped(changes.Appeared), ungrouped(want), same) || err != nil {
				t.Fatalf("%s: %+v appear, want %+v (%v)", edit, changes.Appeared, want, err)
			}
			before, appeared = after, appeared+len(changes.Errors())
		}
	}
	if appeared < 50 {
		t.Errorf("only %d errors appeared", appeared)
	}
}
