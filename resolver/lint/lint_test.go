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

func TestWildcardHostHidesAndLoops(t *testing.T) {
	var got []string
	for _, f := range findingsOf(t, treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree)),
		"/etc/map/http/www.example.com.80 internalRedirect=/example",
		`/etc/map/http/any match=.+\.example\.com\.80 redirect=http://www.example.com/`,
	)) {
		got = append(got, fmt.Sprint(f.Severity, " ", f.Code, " ", f.Path, " ", f.Other))
	}
	want := []string{
		"error redirect-loop /etc/map/http/any ",
		"warning shadowed-rule /etc/map/http/www.example.com.80 /etc/map/http/any",
	}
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

func TestFindingsNameTheirCause(t *testing.T) {
	const circle = de + "/a match=a$ redirect=/b + " + de + "/b match=b$ redirect=/c + " +
		de + "/c match=c$ redirect=/a"
	for edit, want := range map[string]string{
		"/content/de/tour alias=visit":                               "https://www.example.de/visit.html",
		de + "/x match=abc$ redirect=/besuch/gone.html":              "there is no /content/de/visit/gone.",
		"/etc/map/https/www.example.de internalRedirect=/content/de": "the rule " + de + " and others match",
		settings + "mapping=/:/,/content/:/,/x/&lt;/":                "finds no two sides",
		circle: "and 1 more lead round",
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
	changes, err := Compare(t.Context(), before, before.Next(editor.Commit()))
	if err != nil || len(changes.Errors()) > 0 {
		t.Errorf("got %+v, %v", changes, err)
	}
}

func TestCanceledWorkSaysSo(t *testing.T) {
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
	// A group of broken links may be there already, where the change has no effect.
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
				de+"/"+name()+
					pick(" redirect=https://www.example.de/"+name(), " internalRedirect="+page(), " redirect="+page()),
				"/etc/map/https/shop.example.443"+pick("", "/"+name())+
					pick("", " redirect=https://www.example.de/"+name(), " internalRedirect="+page()),
			)
			after := treetest.Edit(t, before, edit)
			changes, err := Compare(t.Context(), before, after)
			want := version{after.Tree(), findingsOf(t, after)}.without(version{before.Tree(), findingsOf(t, before)})
			same := func(a, b Finding) bool { return key(a) == key(b) }
			if !slices.EqualFunc(ungrouped(changes.Appeared), ungrouped(want), same) || err != nil {
				t.Fatalf("%s: %+v appear, want %+v (%v)", edit, changes.Appeared, want, err)
			}
			before = after
			appeared += len(changes.Errors())
		}
	}
	if appeared < 50 {
		t.Errorf("only %d errors appeared", appeared)
	}
}

func TestAnInternalLoopIsALoop(t *testing.T) {
	// The link of the page and the redirect both run into the rule that loops.
	site := treetest.Edit(t, soundSite(t),
		"/content/de/hop/page",
		de+"/x match=(hop/.*) internalRedirect=https://www.example.de/$1",
		de+"/y match=abc$ redirect=https://www.example.de/hop/gone.html",
	)
	var got []string
	for _, f := range findingsOf(t, site) {
		got = append(got, fmt.Sprint(f.Code, " ", f.Path, " ", f.Detail))
	}
	want := []string{"redirect-loop " + de + "/x ", "broken-link /content/de/hop/page ends in a loop"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
