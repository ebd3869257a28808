package ruleform

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A site is a tree that forms are saved to, and the engine that answers for it.
type site struct {
	t        *testing.T
	snapshot *resolver.Snapshot
	*resolver.Resolver
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{t: t, snapshot: resolver.NewSnapshot(new(resolver.Tree))}
	for _, page := range []string{"de/a", "en/a", "en/b", "docs/guide", "odd (1)/a"} {
		s.apply(store.Set{Path: "/content/" + page})
	}
	return s
}

func (s *site) apply(ops ...store.Op) {
	s.t.Helper()
	tree, err := store.Apply(s.snapshot.Tree(), ops)
	if err != nil {
		s.t.Fatal(err)
	}
	s.snapshot = s.snapshot.Next(tree)
	if s.Resolver, err = s.snapshot.Resolver(""); err != nil {
		s.t.Fatal(err)
	}
}

// node writes a node below the map root from names and values. A value with
// line breaks is a list.
func (s *site) node(path string, pairs ...string) string {
	s.t.Helper()
	set := store.Set{Path: "/etc/map/" + path}
	for i := 0; i < len(pairs); i += 2 {
		set.Props = set.Props.With(pairs[i], textOrList(strings.Split(pairs[i+1], "\n")))
	}
	s.apply(set)
	return set.Path
}

func (s *site) save(f Form) Plan {
	s.t.Helper()
	plan, errs := f.Plan(s.snapshot, s.Resolver)
	if len(errs) > 0 {
		s.t.Fatalf("%+v is refused: %v", f, errs)
	}
	s.apply(plan.Ops...)
	return plan
}

func (s *site) add(rule PlainFields) string {
	s.t.Helper()
	return s.save(adding(rule)).Path
}

func (s *site) edit(path string, change func(*Form)) Plan {
	s.t.Helper()
	f := Open(s.Resolver, path)
	change(&f)
	return s.save(f)
}

func (s *site) wantRefused(f Form, field Field, text string) FieldError {
	s.t.Helper()
	plan, errs := f.Plan(s.snapshot, s.Resolver)
	if !strings.Contains(errs[field].Message, text) || len(plan.Ops) > 0 {
		s.t.Errorf("%+v: errors %v and %d operations, want %q at %s", f.PlainFields, errs, len(plan.Ops), text, field)
	}
	return errs[field]
}

// want checks pairs of a URL and its answer: a page, "STATUS LOCATION" or "missing".
func (s *site) want(pairs ...string) {
	s.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		req, err := resolver.ParseRequest(pairs[i])
		if err != nil {
			s.t.Fatal(err)
		}
		hop := s.Follow(req).Hops[0]
		got := string(hop.Result.Kind)
		if hop.Result.Kind == resolver.Found {
			got = hop.Result.Path
		} else if hop.Location != "" {
			got = fmt.Sprint(hop.Result.Status, " ", hop.Location)
		}
		if got != pairs[i+1] {
			s.t.Errorf("%s gives %s, want %s\n%v", pairs[i], got, pairs[i+1], s.Incoming())
		}
	}
}

func (s *site) wantLink(path, want string) {
	s.t.Helper()
	if got, err := s.Link(path, resolver.Request{}); got != want || err != nil {
		s.t.Errorf("the link to %s is %s (%v), want %s", path, got, err, want)
	}
}

func adding(rule PlainFields) Form {
	f := Blank()
	f.PlainFields, f.AlsoHTTP = rule, false
	return f
}

func serve(url, tree string, fallbacks ...string) PlainFields {
	f := blankFriendly(url)
	f.Tree, f.Fallbacks = tree, strings.Join(fallbacks, "\n")
	return f
}

func redirect(url, target string) PlainFields {
	f := blankFriendly(url)
	f.Action, f.Target = Redirect, target
	return f
}

func exact(f PlainFields) PlainFields {
	f.Scope = Exact
	return f
}

func droppingRest(f PlainFields) PlainFields {
	f.KeepRest = false
	return f
}
