package ruleform

import (
	"net/url"
	"strings"
	"testing"
)

// saveNew posts some fields on the form for a new rule, and opens what it saved.
// It ends the test if the form is refused.
func saveNew(t *testing.T, fields map[Field]string) (s *site, typed, opened Form) {
	t.Helper()
	values := url.Values{}
	for field, text := range fields {
		values.Set(string(field), text)
	}
	s, typed = newSite(t), Parse(values)
	plan, problems := typed.Plan(s.snapshot, s.Resolver)
	if len(problems) > 0 {
		t.Skip(problems)
	}
	s.apply(plan.Ops...)
	return s, typed, open(s.Resolver, plan.Path)
}

func choose(on bool, yes, no string) string {
	if on {
		return yes
	}
	return no
}

func FuzzRuleReadsBack(f *testing.F) {
	f.Add("www.example.de", "/content/de", true, false, false)
	f.Add("http://[::1]:81/a%20b/(c)", "/content/odd (1)", true, true, false)
	f.Add("München.example/old$/", "t.example/x/?q=$1#top", false, false, true)
	f.Add("https://a.example:8443/", `https://t.example/\`, false, true, false)
	f.Fuzz(func(t *testing.T, address, target string, serves, exact, keepRest bool) {
		s, typed, opened := saveNew(t, map[Field]string{
			FieldURL: address, FieldTree: target, FieldTarget: target, FieldStatus: "301",
			FieldAction: choose(serves, Serve, Redirect), FieldScope: choose(exact, Exact, Below), FieldKeepRest: choose(keepRest, "on", ""),
		})
		want, _ := typed.Friendly.intent()
		if want.keepRest && want.wholeHost() { // The rest is joined to the target with a slash.
			end := strings.IndexAny(want.target+"?", "?#")
			want.target = slashed(want.target[:end]) + want.target[end:]
		}
		if got, _ := opened.Friendly.intent(); !got.equal(want) {
			t.Errorf("%+v reads back as %+v, from %+v", want, got, opened.Raw)
		}
		if rival := winner(s.Resolver, want.probe()); rival != ruleAt(opened.Path) {
			t.Errorf("%+v does not take %s", opened.Raw, want.probe().URL())
		}
	})
}

func FuzzChooserReadsBack(f *testing.F) {
	f.Add(uint8(0), "a.example", "", "de", "/content/de", false, false)
	f.Add(uint8(3), "a.example/index.php", "id", "([0-9]+)", "https://t.example/$1", true, true)
	f.Fuzz(func(t *testing.T, which uint8, address, name, value, target string, exact, patterns bool) {
		_, typed, opened := saveNew(t, map[Field]string{
			FieldAction: []string{byLanguage, "header", "cookie", byQuery}[which%4], FieldURL: address, FieldName: name, "value-0": value, "to-0": target,
			FieldScope: choose(exact, Exact, Below), FieldPatterns: choose(patterns, "on", ""),
		})
		want, _ := typed.Friendly.Chooser.props(typed.Friendly.Action)
		got, _ := opened.Friendly.Chooser.props(opened.Friendly.Action)
		wantReach, _ := parseReach(typed.Friendly.URL, exact)
		gotReach, _ := parseReach(opened.Friendly.URL, opened.Friendly.Scope == Exact)
		if got != want || gotReach != wantReach {
			t.Errorf("%+v reads back as %+v, from %+v", typed.Friendly, opened.Friendly, opened.Raw)
		}
	})
}

func FuzzRawReadsBack(f *testing.F) {
	f.Add("https/a.example", `(.+)\.pdf$`, "/content/de/$1\r\n\r\n /content/en/$1", "", "")
	f.Add("http/any", `[^/]+\.80`, "", "https://t.example", "307")
	f.Fuzz(func(t *testing.T, node, match, internal, target, status string) {
		s, typed, opened := saveNew(t, map[Field]string{
			FieldNode: "/etc/map/" + node, FieldMatch: match, FieldInternal: internal, FieldRedirect: target, FieldRawStatus: status,
		})
		if typed.Raw.Status = opened.Raw.Status; opened.Raw != typed.Raw { // "+301" is 301.
			t.Errorf("%+v reads back as %+v", typed.Raw, opened.Raw)
		}
		if plan, problems := opened.Plan(s.snapshot, s.Resolver); len(plan.Ops) > 0 || len(problems) > 0 {
			t.Errorf("saving %+v untouched gives %v, %v", opened.Raw, plan.Ops, problems)
		}
		if fault := Summarize(s.Resolver, opened.Path).Fault; fault != nil {
			t.Errorf("%+v is saved, and cannot work: %v", opened.Raw, fault)
		}
	})
}
