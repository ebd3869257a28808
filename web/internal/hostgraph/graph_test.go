package hostgraph

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
)

// site compiles the children of /etc/map/https.
func site(t testing.TB, hosts ...string) *resolver.Resolver {
	t.Helper()
	tree, err := resolver.ParseTree([]byte(`{"etc":{"map":{"https":{` + strings.Join(hosts, ",") + `}}}}`))
	if err != nil {
		t.Fatal(err)
	}
	return resolver.New(tree, resolver.ReadSettings(resolver.Props{}))
}

func serving(host, target string) string {
	return fmt.Sprintf(`"%s.test.443":{"sling:internalRedirect":%q}`, host, target)
}

func redirecting(host, to string) string {
	return fmt.Sprintf(`"%s.test.443":{"sling:redirect":"https://%s.test/","sling:status":301}`, host, to)
}

func render(groups ...Group) (lines []string) {
	for _, group := range groups {
		for _, m := range group {
			line := strings.Repeat("  ", m.Depth) + strings.TrimSpace(m.Name+" "+string(m.Effect))
			if m.To >= 0 {
				line += " " + group[m.To].Name
			}
			if m.HomeOnly {
				line += " home"
			}
			if m.Loop != "" {
				line += " LOOP"
			}
			if m.LeftOut > 0 {
				line += fmt.Sprintf(" +%d", m.LeftOut)
			}
			lines = append(lines, strings.NewReplacer("https://", "", ".test", "").Replace(line))
		}
	}
	return lines
}

func TestAll(t *testing.T) {
	for name, c := range map[string]struct{ hosts, want []string }{
		"a chain, and two hosts of one tree": {
			[]string{redirecting("a", "b"), redirecting("b", "c"), serving("c", "/content/x"), serving("d", "/content/x")},
			[]string{"/content/x", "  c serves /content/x", "    b redirects c", "      a redirects b", "  d serves /content/x"},
		},
		"a loop comes first": {
			[]string{serving("a", "/content/x"), redirecting("b", "c"), redirecting("c", "b"), redirecting("d", "c")},
			[]string{"b redirects c LOOP", "  c redirects b LOOP", "    d redirects c LOOP", "/content/x", "  a serves /content/x"},
		},
		"a loop of one": {[]string{redirecting("a", "a")}, []string{"a redirects a LOOP"}},
		"a cycle that arrives": {
			[]string{`"a.test.443":{"sling:redirect":"https://a.test/en/","en":{"sling:internalRedirect":"/content/en"}}`},
			[]string{"a redirects a"},
		},
		"a loop inside the engine": {
			[]string{serving("a", "https://b.test"), serving("b", "https://a.test")},
			[]string{"a hands-over b LOOP", "  b hands-over a LOOP"},
		},
		"a loop of the home page alone": {
			[]string{`"a.test.443":{"sling:internalRedirect":"/content/x","home":{"sling:match":"$","sling:redirect":"https://a.test/"}}`},
			[]string{"/content/x", "  a serves /content/x LOOP"},
		},
		"a target that no rule knows": {[]string{redirecting("a", "b")}, []string{"b no-rule", "  a redirects b"}},
		"a target with no slash": {
			[]string{`"a.test.443":{"sling:match":"a.test.443/","sling:redirect":"https://b.test"}`},
			[]string{"b no-rule", "  a redirects b home"},
		},
		"rules for some paths": {[]string{`"a.test.443":{"shop":{"sling:internalRedirect":"/content/shop"}}`}, []string{"a no-rule"}},
	} {
		r := site(t, c.hosts...)
		if diff := cmp.Diff(c.want, render(Build(r).All(r)...)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func manyHosts(t testing.TB) *resolver.Resolver {
	hosts := []string{serving("hub", "/content/x"), redirecting("far", "old0999")}
	for i := range 1000 {
		hosts = append(hosts, redirecting(fmt.Sprintf("old%04d", i), "hub"), serving(fmt.Sprintf("own%04d", i), fmt.Sprintf("/content/%d", i)))
	}
	return site(t, hosts...)
}

func TestAround(t *testing.T) {
	r := manyHosts(t)
	g := Build(r)
	want := []string{"/content/x", "  hub serves /content/x +998", "    old0000 redirects hub", "    old0999 redirects hub", "      far redirects old0999"}
	group := g.Around(r, "/etc/map/https/old0999.test.443", 5)
	if diff := cmp.Diff(want, render(group)); diff != "" || !group[3].Chosen {
		t.Errorf("old0999 is not chosen, or (-want +got):\n%s", diff)
	}
	if group := g.Around(r, "/etc/map/https", 5); group != nil {
		t.Errorf("a folder has the group %v", render(group))
	}
}

func TestCacheFollowsTheResolver(t *testing.T) {
	var cache Cache
	a, b := site(t, serving("a", "/a")), site(t, serving("b", "/b"))
	if first := cache.Graph(a); cache.Graph(a) != first {
		t.Error("the graph of the same resolver was built twice")
	}
	if got := cache.Graph(b).Hosts()[0].Name; got != "https://b.test" {
		t.Errorf("another resolver has the host %s", got)
	}
}

func BenchmarkSurveyOf2000Hosts(b *testing.B) {
	r := manyHosts(b)
	for b.Loop() {
		Build(r)
	}
}

func BenchmarkAroundOneOf2000Hosts(b *testing.B) {
	r := manyHosts(b)
	g := Build(r)
	for b.Loop() {
		g.Around(r, "/etc/map/https/old0999.test.443", 12)
	}
}
