package resolver

import (
	"slices"
	"strings"
	"testing"
)

func TestOnOpenHostsLeavesOutOnlyThoseThatHideAVanityPath(t *testing.T) {
	r := site(t, `{
		"etc": {"map": {"https": {
			"closed.test.443": {"sling:internalRedirect": "/content/a"},
			"hop.test.443": {
				"sling:internalRedirect": "/content/a",
				"on": {"sling:match": "s\\.php", "sling:internalRedirect": "http://localhost/s"}},
			"partly.test.443": {"shop": {"sling:internalRedirect": "/content/a"}}}}},
		"content": {"a": {"sling:vanityPath": ["/s", "/longer-than-the-rule-of-any-host"]}}}`)
	for path, want := range map[string][]string{
		"/s":                                {"hop.test", "partly.test", "localhost", "any.example"},
		"/longer-than-the-rule-of-any-host": {"closed.test", "hop.test", "partly.test", "localhost", "any.example"},
	} {
		var got []string
		for _, req := range r.OnOpenHosts(path) {
			got = append(got, req.Host)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s is tried on %q, want %q", path, got, want)
		}
	}
}

func TestVanityPathsChangeNothingOnHostsThatAreLeftOut(t *testing.T) {
	leftOut := 0
	for seed := range uint64(300) {
		// The generator's own hosts have rules that are shorter than any vanity path.
		const host = "/etc/map/https/a-host-with-a-long-name.test.443"
		g := newGenerator(seed)
		editor := g.edited(new(Tree), 40).Edit()
		must(t, editor.Put(host, g.ruleProps()))
		must(t, editor.Put(Join(host, g.word()), g.ruleProps()))
		r, err := NewSnapshot(editor.Commit()).Resolver("")
		must(t, err)
		plain := r.WithoutVanities()
		for vanity := range r.tree.Vanities() {
			open := r.OnOpenHosts(vanity.Key)
			for _, address := range r.OnEveryHost(vanity.Key) {
				if slices.Contains(open, address) {
					continue
				}
				leftOut++
				for form := range r.Forms(address) {
					with, _ := r.Resolve(form)
					without, _ := plain.Resolve(form)
					if !sameAnswer(with, without) {
						t.Fatalf("seed %d: %s gives %+v, and without vanity paths %+v", seed, form.URL(), with, without)
					}
				}
			}
		}
	}
	if leftOut == 0 {
		t.Error("no host was left out")
	}
}

func TestAnEditHasTheHostsWithPagesOfAFullSurvey(t *testing.T) {
	found := 0
	for seed := range uint64(300) {
		g := newGenerator(seed)
		saved := NewSnapshot(g.edited(new(Tree), 40))
		before, err := saved.Resolver("")
		must(t, err)
		after, err := saved.Next(g.edited(saved.Tree(), 2)).Resolver("")
		must(t, err)
		_, backward := SurveyBoth(before, after)
		for range 10 {
			path := "/" + g.word()
			want := after.Survey(nil).HostsWithPagesAt(path)
			found += len(want)
			if got := backward.HostsWithPagesAt(path); !slices.Equal(got, want) {
				t.Fatalf("seed %d: %s may be a page's on %v, want %v", seed, path, got, want)
			}
		}
	}
	if found == 0 {
		t.Error("no host had a page")
	}
}

func TestVanityKeysAreFoundByTheirBeginning(t *testing.T) {
	r := site(t, `{"content": {"sling:vanityPath": ["/é", "/a", "/shop/b", "/è", "/shop", "/shop/a", "/z"]}}`)
	for start, want := range map[string][]string{"/shop/": {"/shop", "/shop/a", "/shop/b"}, "/é": {"/é"}, "/m": nil} {
		got := r.tree.vanityKeysMatching(func(text string) bool {
			return strings.HasPrefix(text, start) || strings.HasPrefix(start, text)
		})
		if !slices.Equal(got, want) {
			t.Errorf("the keys at %s are %q, want %q", start, got, want)
		}
	}
}
