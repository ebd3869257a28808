package resolver

import (
	"slices"
	"testing"
)

const shopWithAFallback = `{
	"content": {"de": {"visit": {}}, "shared": {"legal": {"terms": {"old": {"faq": {}}}}}},
	"etc": {"map": {"https": {"de.test.443": {"sling:internalRedirect": ["/content/de", "/content/shared"]}}}}}`

func withPages(t *testing.T, r *Resolver, paths ...string) *Resolver {
	t.Helper()
	editor := r.tree.Edit()
	for _, path := range paths {
		must(t, editor.Put(path, Props{}))
	}
	return r.next(editor.Commit())
}

func TestTakeoversLeaveOutOnlyPagesWhereTheOtherVersionFindsNothing(t *testing.T) {
	before := site(t, shopWithAFallback)
	after := withPages(t, before, "/content/de/new/a/b/c", "/content/de/legal/terms/old/faq", "/content/de/visit.x/a/b/c")
	_, backward := SurveyBoth(before, after)
	listed := surveyed(backward.Takeovers())
	for path, want := range map[string]bool{
		"/new.html":                 true,
		"/new/a/b.html":             false,
		"/new/a/b/c.html":           false,
		"/legal/terms/old/faq.html": true, // It was the fallback's.
		"/visit.x/a/b/c.html":       true, // It opened visit, with a suffix.
	} {
		req := request(t, "https://de.test"+path)
		if _, got := listed[req]; got != want {
			t.Errorf("%s is listed: %t", path, got)
		}
		if _, got := surveyed(backward)[req]; !got {
			t.Errorf("the whole survey lacks %s", path)
		}
	}
}

func TestTakeoversLeaveOutNoURLThatTheOtherVersionAnswers(t *testing.T) {
	leftOut := 0
	for seed := range uint64(150) {
		g := newGenerator(seed)
		before := defaultResolver(t, NewSnapshot(g.edited(new(Tree), 40)))
		after := withPages(t, before, "/content"+g.path(2)+g.path(2)+g.path(2), "/content"+g.path(3)+g.path(3))
		_, backward := SurveyBoth(before, after)
		listed := surveyed(backward.Takeovers())
		for req := range surveyed(backward) {
			if _, isListed := listed[req]; isListed {
				continue
			}
			leftOut++
			if result, err := before.Resolve(req); err != nil || result.Kind != Missing {
				t.Fatalf("seed %d: %s is left out, but gave %+v, %v", seed, req.URL(), result, err)
			}
		}
	}
	if leftOut < 100 {
		t.Errorf("only %d URLs were left out", leftOut)
	}
}

func TestKeptAndOwnPagesMakeUpThePages(t *testing.T) {
	kept, own := 0, 0
	for seed := range uint64(200) {
		g := newGenerator(seed)
		saved := NewSnapshot(g.edited(new(Tree), 40))
		after := defaultResolver(t, saved.Next(g.edited(saved.Tree(), 3)))
		survey := defaultResolver(t, saved).Survey(after)
		var wantKept, wantOwn []string
		for page := range survey.Pages() {
			if after.tree.Node(page) != nil {
				wantKept = append(wantKept, page)
			} else {
				wantOwn = append(wantOwn, page)
			}
		}
		if got := slices.Collect(survey.Kept().Pages()); !slices.Equal(got, wantKept) {
			t.Fatalf("seed %d: the kept pages are %q, want %q", seed, got, wantKept)
		}
		if got := slices.Collect(survey.OwnPages()); !slices.Equal(got, wantOwn) {
			t.Fatalf("seed %d: its own pages are %q, want %q", seed, got, wantOwn)
		}
		kept += len(wantKept)
		own += len(wantOwn)
	}
	if kept == 0 || own == 0 {
		t.Errorf("there were %d kept pages and %d others", kept, own)
	}
}
