package ruleform

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// rounds returns how often a random test runs: a tenth as often with -short.
func rounds(full int) int {
	if testing.Short() {
		return full / 10
	}
	return full
}

func randomRule(random *rand.Rand) PlainFields {
	pick := func(texts ...string) string { return texts[random.IntN(len(texts))] }
	url := pick("https://a.example", "https://b.example", "http://intranet") + pick("", "", "/a", "/a/b", "/long/path", "/long/path/c.html")
	rule := redirect(url, pick("https://t.example", "https://t.example/x", "https://t.example/x/?q=1",
		"https://a.example/a", "https://b.example/", "/a.html", "/nowhere.html"))
	switch random.IntN(3) {
	case 0:
		rule = serve(url, pick("/content/de", "/content/en", "/content/end"))
	case 1:
		rule = droppingRest(rule)
	}
	if random.IntN(3) == 0 {
		rule = exact(rule)
	}
	return rule
}

// workingRules returns the paths of the rules, each of which must open on the
// plain fields and win its requests.
func (s *site) workingRules() (paths []string) {
	s.t.Helper()
	for path, node := range s.Tree().Walk("/etc/map") {
		if !hasEffect(node) {
			continue
		}
		if rule, ok := readRule(s.Resolver, path); !ok || firstMatch(s.Resolver, rule.probe()) != ruleAt(path) {
			s.t.Fatalf("%s does not work among %q", path, patterns(s.Incoming()))
		}
		if !strings.Contains(path, ".example.80/") { // An http redirect comes and goes with its host.
			paths = append(paths, path)
		}
	}
	return paths
}

// wantNoFinding checks the rules that a form has written.
func (s *site) wantNoFinding(f Form, plan Plan) {
	s.t.Helper()
	findings, err := lint.Run(s.t.Context(), s.Resolver)
	if err != nil {
		s.t.Fatal(err)
	}
	for _, finding := range findings {
		if finding.Code == lint.BrokenRedirect && finding.Detail == "second query" {
			continue // It is about the target that was typed, however the rule is written.
		}
		written := func(op store.Op) bool {
			set, ok := op.(store.Set)
			return ok && set.Path == finding.Path && set.Props.Has(resolver.PropStatus)
		}
		if len(plan.Ops) > 0 && finding.Path == plan.Path || slices.ContainsFunc(plan.Ops, written) {
			s.t.Fatalf("%+v gives %+v, among %q", f.PlainFields, finding, patterns(s.Incoming()))
		}
	}
}

func patterns(entries []resolver.Entry) (texts []string) {
	for _, entry := range entries {
		texts = append(texts, entry.Pattern)
	}
	return texts
}

func TestRandomEditsKeepEveryRuleInEffect(t *testing.T) {
	for seed := range uint64(rounds(60)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random, s := rand.New(rand.NewPCG(seed, 0)), newSite(t)
			for range 20 {
				paths, f := s.workingRules(), adding(PlainFields{})
				count := len(paths) + 1
				if len(paths) > 0 && random.IntN(2) == 0 {
					f, count = Open(s.Resolver, paths[random.IntN(len(paths))]), len(paths)
				}
				f.PlainFields, f.AlsoHTTP = randomRule(random), true
				plan, errs := f.Plan(s.snapshot, s.Resolver)
				if len(errs) > 0 {
					continue
				}
				s.apply(plan.Ops...)
				s.wantNoFinding(f, plan)
				want, _ := f.PlainFields.parse()
				if got, _ := readRule(s.Resolver, plan.Path); got.coverage != want.coverage || got.serves() != want.serves() || len(s.workingRules()) != count {
					t.Fatalf("%+v reads as %+v, among %q", f, got, patterns(s.Incoming()))
				}
			}
			if len(s.workingRules()) == 0 {
				t.Error("every rule was refused")
			}
		})
	}
}
