package shorturls

import (
	"strconv"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func (f fixture) save(user string, plan Plan, err *FieldError) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
	_, applyErr := policy.New(f.store).Apply(f.t.Context(), user, policy.Change{Ops: plan.Ops})
	must(f.t, applyErr)
}

func (f fixture) planAddition(user string, a Addition) (Plan, *FieldError) {
	return a.Plan(f.t.Context(), f.store.State().Snapshot, f.list().env, f.rights(user))
}

func TestAdd(t *testing.T) {
	const opens = "www.example.de/summer vanity works 0 " + de + "/visitors/hours"
	for _, c := range []struct {
		user     string
		addition Addition
		want     string
	}{
		{"author", Addition{"/summer", "opening hours", ""}, opens},
		{"author", Addition{"summer", "www.example.de/besucher/zeiten.html", ""}, opens},
		{"author", Addition{"www.example.de/summer", "/besucher/zeiten.html", "200"}, opens},
		{"author", Addition{"/summer", "/besucher/zeiten.html", ""}, opens},
		{"admin", Addition{"/summer", de + "/visitors/hours", ""}, opens},
		{"author", Addition{"/summer", "Stellen", "301"}, "www.example.de/summer vanity works 301 " + de + "/jobs"},
		{"admin", Addition{"/summer", "Stellen", "301"}, "www.example.de/summer redirect works 301 " + de + "/jobs.html"},
		{"admin", Addition{"www.example.com/summer", "https://shop.example.org/a?b=$1", "307"}, "www.example.com/summer redirect works 307 https://shop.example.org/a?b=$1"},
	} {
		f := newFixture(t)
		plan, err := f.planAddition(c.user, c.addition)
		f.save(c.user, plan, err)
		equal(t, c.addition.To, lines(f.find("viewer", Query{Text: "summer"})), []string{c.want})
	}
}

func TestAddErrors(t *testing.T) {
	f := newFixture(t, set(de+"/jobs", vanity, "https://www.example.de:443/stellen"))
	for _, c := range []struct {
		user     string
		addition Addition
		want     string
	}{
		{"author", Addition{"", "Stellen", ""}, "from: enter"},
		{"author", Addition{"/a(b", "Stellen", ""}, "from: a vanity path cannot hold"},
		{"author", Addition{"/stellen", "Stellen", ""}, "from: the page has this short URL already"},
		{"author", Addition{"/x", "Stellen", "301"}, "status: all short URLs of a page answer alike"},
		{"author", Addition{"/x", "Stellen", "404"}, "status: choose"},
		{"author", Addition{"/x", "About us", ""}, "to: no page of yours"},
		{"author", Addition{"/x", "s", ""}, "to: several pages fit"},
		{"author", Addition{"/x", "www.example.com/about.html", ""}, "to: the page /content/acme/en/about is not among your pages"},
		{"author", Addition{"/x", "https://example.org/", "301"}, "to: no page has this address"},
		{"admin", Addition{"/x", "https://example.org/", "301"}, "from: put a host in front"},
		{"admin", Addition{"www.example.de/x", "www.example.de/x", "301"}, "to: this makes a loop"},
	} {
		if _, err := f.planAddition(c.user, c.addition); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%+v gives %v, want %q", c.addition, err, c.want)
		}
	}
}

func TestEditGivesARuleEveryRedirectStatus(t *testing.T) {
	f := newFixture(t)
	rule := Query{Kind: Redirect}
	for _, status := range []int{300, 301, 302, 303, 307, 308} {
		edit := Edit{Action: SetStatus, Status: strconv.Itoa(status)}
		plan, err := edit.Plan(f.list(), f.find("admin", rule), f.rights("admin"))
		f.save("admin", plan, err)
		equal(t, "status", f.find("admin", rule)[0].Status, status)
	}
}

func TestAddFindsNoPageInConfiguration(t *testing.T) {
	f := newFixture(t, set("/etc/map.stage/https/jobs.example.de.443", resolver.PropTitle, "Stellen"))
	plan, err := f.planAddition("admin", Addition{"/summer", "Stellen", ""})
	f.save("admin", plan, err)
	equal(t, "target", f.find("viewer", Query{Text: "summer"})[0].Target, de+"/jobs")
}

func TestEdit(t *testing.T) {
	const (
		hidden   = "www.example.de/x1 vanity hidden 0 " + de + "/jobs"
		bound    = "www.example.de/x2 vanity works 0 " + de + "/jobs"
		redirect = "www.example.de/x3 redirect works 302 https://old.example.org/shop"
	)
	for _, c := range []struct {
		user    string
		edit    Edit
		skipped int
		want    []string
	}{
		{"admin", Edit{Action: Delete}, 0, nil},
		{"author", Edit{Action: Delete}, 1, []string{redirect}},
		{"author", Edit{Action: Bind}, 2, []string{strings.Replace(hidden, "hidden", "works", 1), bound, redirect}},
		{"admin", Edit{Action: SetHost, TargetHost: "new.example.org"}, 2, []string{hidden, bound, strings.Replace(redirect, "old", "new", 1)}},
		{"admin", Edit{Action: ReplaceText, Find: "shop", With: "$tore"}, 2, []string{hidden, bound, strings.Replace(redirect, "shop", "$tore", 1)}},
		{"admin", Edit{Action: SetStatus, Status: "308"}, 0, []string{
			strings.Replace(hidden, " 0 ", " 308 ", 1), strings.Replace(bound, " 0 ", " 308 ", 1), strings.Replace(redirect, "302", "308", 1),
		}},
	} {
		f := newFixture(t,
			store.Set{Path: de + "/jobs/jcr:content", Props: resolver.Props{}.With(vanity, resolver.Texts("/x1", "https://www.example.de:443/x2"))},
			set(deRule+"/x3", target, "https://old.example.org/shop", resolver.PropMatch, "x3$"))
		chosen := Query{Text: "de/x"}
		plan, err := c.edit.Plan(f.list(), f.find(c.user, chosen), f.rights(c.user))
		f.save(c.user, plan, err)
		equal(t, plan.Summary, lines(f.find(c.user, chosen)), c.want)
		skipped := 0
		for _, step := range plan.Steps {
			if step.Skipped {
				skipped++
			}
		}
		equal(t, plan.Summary+": skipped", skipped, c.skipped)
	}
}

func TestDeletingAHostsRedirectKeepsTheRulesBelow(t *testing.T) {
	f := newFixture(t, set("/etc/map/https/example.com.443/shop", target, "https://shop.example.org/"))
	plan, err := Edit{Action: Delete}.Plan(f.list(), f.find("admin", Query{Host: "example.com"})[:1], f.rights("admin"))
	f.save("admin", plan, err)
	equal(t, "left", lines(f.find("admin", Query{Host: "example.com"})), []string{"example.com/shop/ redirect works 302 https://shop.example.org/"})
}

func TestRetarget(t *testing.T) {
	host, text := Edit{Action: SetHost, TargetHost: "https://b.test"}, Edit{Action: ReplaceText, Find: "1", With: "2"}
	for _, c := range []struct {
		edit      Edit
		old, want string
	}{
		{host, "http://a.test:8080/x$1", "https://b.test/x$1"},
		{host, "http://a.test$1", "https://b.test$1"},
		{host, "https://www.$1.test/", ""},
		{host, "https://shop$1.test/", ""},
		{host, "/content/a.html", ""},
		{text, `/v1/$1/$[config:v1]/\$1`, `/v2/$1/$[config:v1]/\$2`},
		{text, "/a/$1", ""},
		{Edit{Action: ReplaceText, Find: "https:"}, "https://a.test/", ""},
	} {
		got, _ := c.edit.retarget(c.old)
		equal(t, c.old, got, c.want)
	}
}

func TestAddKeepsOrRefusesAQueryAndAFragment(t *testing.T) {
	const hours = de + "/visitors/hours"
	for to, want := range map[string]string{
		"https://www.example.de/besucher/zeiten.html?utm=a": "https://www.example.de/besucher/zeiten.html?utm=a",
		"www.example.de/besucher/zeiten.html#today":         "https://www.example.de/besucher/zeiten.html#today",
		"/besucher/zeiten.html?a=b/c#d":                     hours + ".html?a=b/c#d",
		hours + "?utm=a":                                    hours + ".html?utm=a",
		"https://www.example.de/campaign":                   "", // It redirects to a query.
	} {
		f := newFixture(t, set(deRule+"/c", resolver.PropMatch, "(campaign)$", target, hours+".html?utm=a"))
		for _, c := range [][2]string{{"author", ""}, {"author", "301"}, {"admin", ""}, {"admin", ShowPage}} {
			_, err := f.planAddition(c[0], Addition{"www.example.de/summer", to, c[1]})
			if err == nil || !strings.HasPrefix(err.Error(), "to: a vanity path cannot pass on") {
				t.Errorf("%s, for %q: got %v", to, c, err)
			}
		}
		if want == "" {
			continue
		}
		plan, err := f.planAddition("admin", Addition{"www.example.de/summer", to, "301"})
		f.save("admin", plan, err)
		equal(t, to, f.find("viewer", Query{Text: "summer"})[0].Target, want)
	}
}
