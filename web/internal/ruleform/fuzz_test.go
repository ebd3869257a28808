package ruleform

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
)

// validSeeds holds the seeds of a fuzz target that the form has to accept. Without
// them, a form that refused everything would pass.
type validSeeds map[string]bool

func (seeds validSeeds) add(f *testing.F, args ...any) {
	f.Add(args...)
	seeds[fmt.Sprintf("%#v", args)] = true
}

func (seeds validSeeds) has(args ...any) bool { return seeds[fmt.Sprintf("%#v", args)] }

// saveNew posts some fields on the form for a new rule, and opens what it saved.
// If the form is refused, the test ends, and fails if the fields are known to be valid.
func saveNew(t *testing.T, valid bool, fields map[Field]string) (s *site, typed, opened Form) {
	t.Helper()
	values := url.Values{}
	for field, text := range fields {
		values.Set(string(field), text)
	}
	s, typed = newSite(t), Parse(values)
	plan, errs := typed.Plan(s.snapshot, s.Resolver)
	if len(errs) > 0 && valid {
		t.Fatalf("valid fields are refused: %v", errs)
	}
	if len(errs) > 0 {
		t.Skip(errs)
	}
	s.apply(plan.Ops...)
	return s, typed, openNode(s.Resolver, plan.Path)
}

func choose(on bool, yes, no string) string {
	if on {
		return yes
	}
	return no
}

func FuzzRuleReadsBack(f *testing.F) {
	seeds := validSeeds{}
	seeds.add(f, "www.example.de", "/content/de", true, false, false)
	seeds.add(f, "http://[::1]:81/a%20b/(c)", "/content/odd (1)", true, true, false)
	seeds.add(f, "München.example/old$/", "t.example/x/?q=$1#top", false, false, true)
	seeds.add(f, "https://a.example:8443/", `https://t.example/\`, false, true, false)
	f.Fuzz(func(t *testing.T, address, target string, serves, exact, keepRest bool) {
		s, typed, opened := saveNew(t, seeds.has(address, target, serves, exact, keepRest), map[Field]string{
			FieldURL: address, FieldTree: target, FieldTarget: target, FieldStatus: "301",
			FieldAction: choose(serves, Serve, Redirect), FieldScope: choose(exact, Exact, Below), FieldKeepRest: choose(keepRest, "on", ""),
		})
		want, _ := typed.PlainFields.parse()
		if want.keepRest && want.isWholeHost() { // The rest is joined to the target with a slash.
			end := strings.IndexAny(want.target+"?", "?#")
			want.target = withTrailingSlash(want.target[:end]) + want.target[end:]
		}
		if got, _ := opened.PlainFields.parse(); !got.equal(want) {
			t.Errorf("%+v reads back as %+v, from %+v", want, got, opened.Raw)
		}
		if rival := firstMatch(s.Resolver, want.probe()); rival != ruleAt(opened.Path) {
			t.Errorf("%+v does not take %s", opened.Raw, want.probe().URL())
		}
	})
}

func FuzzPluginReadsBack(f *testing.F) {
	seeds := validSeeds{}
	seeds.add(f, uint8(0), "a.example", "", "de", "/content/de", false, false)
	seeds.add(f, uint8(3), "a.example/index.php", "id", "([0-9]+)", "https://t.example/$1", true, true)
	f.Fuzz(func(t *testing.T, which uint8, address, name, value, target string, exact, patterns bool) {
		_, typed, opened := saveNew(t, seeds.has(which, address, name, value, target, exact, patterns), map[Field]string{
			FieldAction: []string{languagePlugin, "header", "cookie", queryPlugin}[which%4], FieldURL: address, FieldName: name, "value-0": value, "to-0": target,
			FieldScope: choose(exact, Exact, Below), FieldPatterns: choose(patterns, "on", ""),
		})
		want, _ := typed.PlainFields.Plugin.props(typed.PlainFields.Action)
		got, _ := opened.PlainFields.Plugin.props(opened.PlainFields.Action)
		wantCoverage, _ := parseCoverage(typed.PlainFields.URL, exact)
		gotCoverage, _ := parseCoverage(opened.PlainFields.URL, opened.PlainFields.Scope == Exact)
		if got != want || gotCoverage != wantCoverage {
			t.Errorf("%+v reads back as %+v, from %+v", typed.PlainFields, opened.PlainFields, opened.Raw)
		}
	})
}

func FuzzRawReadsBack(f *testing.F) {
	seeds := validSeeds{}
	seeds.add(f, "https/a.example", `(.+)\.pdf$`, "/content/de/$1\r\n\r\n /content/en/$1", "", "")
	seeds.add(f, "http/any", `[^/]+\.80`, "", "https://t.example", "307")
	f.Fuzz(func(t *testing.T, node, match, internal, target, status string) {
		s, typed, opened := saveNew(t, seeds.has(node, match, internal, target, status), map[Field]string{
			FieldNode: "/etc/map/" + node, FieldMatch: match, FieldInternal: internal, FieldRedirect: target, FieldRawStatus: status,
		})
		if typed.Raw.Status = opened.Raw.Status; opened.Raw != typed.Raw { // "+301" is 301.
			t.Errorf("%+v reads back as %+v", typed.Raw, opened.Raw)
		}
		if plan, errs := opened.Plan(s.snapshot, s.Resolver); len(plan.Ops) > 0 || len(errs) > 0 {
			t.Errorf("saving %+v untouched gives %v, %v", opened.Raw, plan.Ops, errs)
		}
		if err := Summarize(s.Resolver, opened.Path).Err; err != nil {
			t.Errorf("%+v is saved, and cannot work: %v", opened.Raw, err)
		}
	})
}
