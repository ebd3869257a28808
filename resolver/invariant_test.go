package resolver

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func defaultResolver(t testing.TB, s *Snapshot) *Resolver {
	t.Helper()
	r, err := s.Resolver("")
	must(t, err)
	return r
}

func TestIndexEqualsScan(t *testing.T) {
	for seed := range uint64(60) {
		g := newGenerator(seed)
		r := defaultResolver(t, NewSnapshot(g.edited(new(Tree), 150)))
		scan := newReference(r)
		for range 100 {
			req := g.request()
			want, wantWinner, wantErr := scan.winner(req)
			got, winner, err := firstMatch(nil, r.appendIncomingCandidates(nil, req.Subject(), req.Path), req.Subject())
			sameOutcome := slices.Equal(got, want) && (err == nil) == (wantErr == nil)
			if !sameOutcome || (got != nil && winner.entry.source != wantWinner.entry.source) {
				t.Fatalf("seed %d: %s gives %q, %v; a scan gives %q, %v", seed, req.URL(), got, err, want, wantErr)
			}
			path := g.pagePath() + g.pick("", ".html")
			if link, err := r.Link(path, Request{}); err == nil && link != scan.link(path) {
				t.Fatalf("seed %d: the link to %s is %s; a scan gives %s", seed, path, link, scan.link(path))
			}
		}
	}
}

func TestSearchedLinkEqualsListedLink(t *testing.T) {
	for seed := range uint64(150) {
		g := newGenerator(seed)
		editor, path := new(Tree).Edit(), ""
		for range 6 {
			path += "/n"
			must(t, editor.Put(path, NewProps(map[string]Value{PropAlias: Texts("a", g.pick("b", "é", "n"))})))
		}
		settings := ReadSettings(Props{})
		for i := range 3 {
			pattern := ""
			for range 3 + g.IntN(4) {
				pattern += "/" + g.pick("n", "n", "b", ".", "[^/]+", "(b|n)", "(?!a).")
			}
			settings.Mappings = append(settings.Mappings, fmt.Sprintf("%s%s</rule%d", pattern, g.pick("", "$"), i))
		}
		r := New(editor.Commit(), settings)
		path += g.pick("", ".html")
		if got, err := r.Link(path, Request{}); err != nil || got != newReference(r).link(path) {
			t.Fatalf("seed %d: under %q the link is %s, %v; listing gives %s", seed, settings.Mappings, got, err, newReference(r).link(path))
		}
	}
}

// rebuilt returns an equal tree that shares nothing with this one.
func rebuilt(t testing.TB, tree *Tree) *Tree {
	editor := new(Tree).Edit()
	for path, node := range tree.Walk("/") {
		must(t, editor.Place(path, node.rank, node.props))
	}
	return editor.Commit()
}

// describe lists all that a snapshot has indexed.
func describe(t testing.TB, s *Snapshot) []string {
	r := defaultResolver(t, s)
	vanities := slices.SortedStableFunc(s.Tree().Vanities(), func(a, b Vanity) int { return strings.Compare(a.Key, b.Key) })
	lines := []string{fmt.Sprint(r.Incoming()), fmt.Sprint(r.Outgoing()), fmt.Sprint(vanities)}
	// An edit takes these over from the version before, where it can.
	lines = append(lines, fmt.Sprint(r.Hosts()), fmt.Sprint(r.rules.origins()), fmt.Sprint(r.rules.forwarders))
	forms := r.rules.forms()
	lines = append(lines, fmt.Sprint(forms.byName))
	for start := range forms.selective.Values() {
		lines = append(lines, fmt.Sprintf("%q %v", *start, forms.byPrefix.Get(*start)))
	}
	for path, node := range s.Tree().Walk("/") {
		line := fmt.Sprint(path, node.Len(), maps.Collect(node.props.All()))
		for _, alias := range []string{"a", "b", "c", "a.b", "é", "long-name"} {
			line += " " + node.AliasOwner(alias).Name()
		}
		lines = append(lines, line)
	}
	return lines
}

func TestEditedSnapshotEqualsFreshOne(t *testing.T) {
	for seed := range uint64(20) {
		g := newGenerator(seed)
		snapshot := NewSnapshot(g.edited(new(Tree), 40))
		for round := range 30 {
			old, before := snapshot, describe(t, snapshot)
			snapshot = snapshot.Next(g.edited(snapshot.Tree(), 1+g.IntN(5)))
			if diff := cmp.Diff(describe(t, NewSnapshot(rebuilt(t, snapshot.Tree()))), describe(t, snapshot)); diff != "" {
				t.Fatalf("seed %d, round %d (-fresh +edited)\n%s", seed, round, diff)
			}
			if diff := cmp.Diff(before, describe(t, old)); diff != "" {
				t.Fatalf("seed %d, round %d: the edit changed the old snapshot\n%s", seed, round, diff)
			}
		}
	}
}

func TestReplayingDiffGivesTheSameTree(t *testing.T) {
	for seed := range uint64(100) {
		g := newGenerator(seed)
		before := g.edited(new(Tree), 40)
		after := g.edited(before, 10)
		editor := before.Edit()
		for d := range Diff(before, after) {
			if d.After != nil {
				must(t, editor.Place(d.Path, d.After.rank, d.After.props))
			} else if editor.Node(d.Path) != nil {
				must(t, editor.Delete(d.Path))
			}
		}
		if diff := cmp.Diff(describe(t, NewSnapshot(after)), describe(t, NewSnapshot(editor.Commit()))); diff != "" {
			t.Fatalf("seed %d (-want +replayed)\n%s", seed, diff)
		}
	}
}

func TestTracedAnswerEqualsUntraced(t *testing.T) {
	check := func(r *Resolver, req Request, path string, from Request) {
		want, wantErr := r.Resolve(req)
		got, trace, err := r.TraceResolve(req)
		if !cmp.Equal(got, want) || (err == nil) != (wantErr == nil) {
			t.Fatalf("%s: traced %v, %v; untraced %v, %v", req.URL(), got, err, want, wantErr)
		}
		wantLinks, wantErr := r.Map(path, from)
		links, mapTrace, err := r.TraceMap(path, from)
		if !cmp.Equal(links, wantLinks) || (err == nil) != (wantErr == nil) {
			t.Fatalf("%s: traced %v, %v; untraced %v, %v", path, links, err, wantLinks, wantErr)
		}
		for _, step := range append(trace, mapTrace...) {
			checkStep(t, step)
		}
	}
	for seed := range uint64(30) {
		g := newGenerator(seed)
		r := defaultResolver(t, NewSnapshot(g.edited(new(Tree), 100)))
		for range 50 {
			check(r, g.request(), g.pagePath()+g.pick("", ".html"), g.request())
		}
	}
	for _, s := range scenarios(t) {
		r := s.resolver(t)
		for _, q := range s.Resolve {
			check(r, request(t, q.URL), "/", Request{})
		}
		for _, q := range s.Map {
			check(r, request(t, "/"), q.Path, request(t, q.Request))
		}
	}
}

func checkStep(t testing.TB, step Step) {
	t.Helper()
	fits := func(span Span, text string) bool {
		return 0 <= span.Start && span.Start <= span.End && span.End <= len(text)
	}
	if step.Text == "" || !fits(step.Matched, step.Before) || !fits(step.Replaced, step.After) {
		t.Fatalf("malformed step %+v", step)
	}
}

func FuzzQuestions(f *testing.F) {
	for _, seed := range []string{"http://a.com/a/b.html", "/content/a;v='1'.x/y", "https://b.com:1/%2e//..", "/content/é/_jcr_content?x#y"} {
		f.Add(seed)
	}
	r := defaultResolver(f, NewSnapshot(newGenerator(3).edited(new(Tree), 150)))
	f.Fuzz(func(t *testing.T, text string) {
		req, err := ParseRequest(text)
		if err != nil {
			return
		}
		_, trace, _ := r.TraceResolve(req)
		_, mapTrace, _ := r.TraceMap(text, req)
		for _, step := range append(trace, mapTrace...) {
			checkStep(t, step)
		}
		if journey := r.Follow(req); len(journey.Hops) > maxRedirects {
			t.Errorf("followed %d redirects", len(journey.Hops))
		}
		r.Addresses(req.Path)
	})
}
