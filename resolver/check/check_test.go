package check

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

const origin = "https://de.test"

func site(t *testing.T) *resolver.Snapshot {
	return treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree)),
		"/content/de/sale alias=angebot",
		"/etc/map/https/de.test.443 internalRedirect=/content/de",
		"/etc/map/https/de.test.443/old match=old$ redirect=/content/de/sale.html status=301",
	)
}

func TestRun(t *testing.T) {
	for c, want := range map[Check]string{
		{URL: origin + "/angebot.html", Expect: "/content/de/sale"}:           "",
		{URL: origin + "/old", Expect: "/content/de/sale"}:                    "",
		{URL: origin + "/old", Expect: "/angebot.html", Status: 301}:          "",
		{URL: origin + "/old", Expect: origin + "/angebot.html"}:              "",
		{URL: origin + "/none", Expect: Missing, Status: 404}:                 "",
		{Page: "/content/de/sale.html", Expect: origin + "/angebot.html"}:     "",
		{Page: "/content/de/sale.html", URL: origin, Expect: "/angebot.html"}: "",

		{URL: origin + "/none", Expect: "/content/de/none"}:              "is not found",
		{URL: origin + "/sale", Expect: Missing}:                         "reaches /content/de/sale",
		{URL: origin + "/old", Expect: "/angebot.html", Status: 302}:     "redirects (301) to /angebot.html, and then reaches /content/de/sale",
		{URL: origin + "/old", Expect: "/content/de/sale", Status: 200}:  "redirects (301)",
		{Page: "/content/de/sale.html", Expect: "/sale.html"}:            "has the link https://de.test/angebot.html",
		{URL: origin + "/sale", Expect: Missing, Environment: "nowhere"}: "no environment",
		{URL: origin + "/sale"}:                                          "needs an expectation",
	} {
		if got := c.Run(site(t)); got.Passed != (want == "") || !strings.Contains(got.Got, want) {
			t.Errorf("%s: passed %t, since it %s", c, got.Passed, got.Got)
		}
	}
}

func TestOnlyChecksThatPassedCanBreak(t *testing.T) {
	before := site(t)
	editor := before.Tree().Edit()
	checks := []Check{{URL: origin + "/never", Expect: "/content/de/never"}}
	for _, path := range []string{"/angebot.html", "/sale.html", "/old", "/none"} {
		c, err := Expecting(treetest.Default(t, before), origin+path, resolver.Header{})
		if err != nil || !c.Run(before).Passed {
			t.Fatalf("%s does not pass: %v", c, err)
		}
		checks = append(checks, c)
	}
	for _, c := range checks {
		if err := editor.Put(c.Path(), c.Props()); err != nil {
			t.Fatal(err)
		}
	}
	before = before.Next(editor.Commit())
	broken := Broken(before, treetest.Edit(t, before, "/content/de/sale"))
	if len(broken) != 2 || broken[0].Check != checks[1] || broken[1].Check != checks[3] {
		t.Errorf("got %+v", broken)
	}
}

func TestAnInternalLoopIsALoop(t *testing.T) {
	// Sling gives up on these at their own paths, of which the first exists.
	looping := treetest.Edit(t, site(t),
		"/etc/map/https/de.test.443/content internalRedirect=https://de.test/content",
		"/etc/map/https/de.test.443/go match=go$ redirect=https://de.test/content/de/sale.html",
	)
	for c, want := range map[Check]string{
		{URL: origin + "/content/de/sale.html", Expect: "/content/de/sale"}: "loops",
		{URL: origin + "/content/none.html", Expect: Missing}:               "loops",
		{URL: origin + "/go", Expect: "/content/de/sale"}:                   ", and then loops",
	} {
		if got := c.Run(looping); got.Passed || !strings.HasSuffix(got.Got, want) {
			t.Errorf("%s: passed %t, since it %s", c, got.Passed, got.Got)
		}
	}
	if c, err := Expecting(treetest.Default(t, looping), origin+"/content/none.html", resolver.Header{}); err == nil {
		t.Errorf("a loop gives the check that %s", c)
	}
}
