package policy

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

// slowChange is the author's change that a pausing provider holds up.
func slowChange() Change { return Change{Ops: ops(set(mine, alias, "slow"))} }

func hasSlowChange(tree *resolver.Tree) bool {
	return slices.Contains(tree.Node(mine).Props().Texts(alias), "slow")
}

// A pausingProvider has no resources. It calls pause once in each judging of
// slowChange, when a saved check asks it on the tree that the change would make.
type pausingProvider struct {
	store *store.Store
	pause func(judging int)

	mutex sync.Mutex
	seen  []*resolver.Tree
}

func (p *pausingProvider) Children(*resolver.Resolver, string) []string { return nil }

func (p *pausingProvider) Props(r *resolver.Resolver, _ string) (resolver.Props, bool) {
	isUnsaved := hasSlowChange(r.Tree()) && !hasSlowChange(p.store.State().Snapshot.Tree())
	p.mutex.Lock()
	isNew := isUnsaved && !slices.Contains(p.seen, r.Tree())
	if isNew {
		p.seen = append(p.seen, r.Tree())
	}
	judging := len(p.seen)
	p.mutex.Unlock()
	if isNew {
		p.pause(judging)
	}
	return resolver.Props{}, false
}

func (p *pausingProvider) wantJudgings(t *testing.T, want int) {
	t.Helper()
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.seen) != want {
		t.Fatalf("the change was judged %d times, want %d", len(p.seen), want)
	}
}

// openPausing returns a fixture with the author, the admin and a pausingProvider.
func openPausing(t *testing.T) (fixture, *pausingProvider) {
	t.Helper()
	provider := new(pausingProvider)
	s, err := store.Open(t.TempDir(), store.Options{Resolver: []resolver.Option{resolver.WithProvider("/pause", "pause", provider)}})
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	provider.store = s
	f := fixture{New(s), t}
	f.load(append(twoSites(), save(check.Check{URL: "http://localhost/pause/here.html", Expect: check.Missing}))...)
	for _, user := range []store.User{theAuthor(), theAdmin()} {
		_, err := s.InviteUser(user)
		must(t, err)
	}
	return f, provider
}

func (f fixture) saveAsAdmin(op store.Op) error {
	_, err := f.Apply(f.t.Context(), "boss", Change{Ops: ops(op)})
	return err
}

func retitle(n int) store.Op { return set("/content/b/about", resolver.PropTitle, fmt.Sprint(n)) }

// Each write here would wait for ever if judging held the store's lock.
func TestOthersWriteWhileAChangeIsJudged(t *testing.T) {
	editAuthor := func(edit func(*store.User)) func(fixture, string) error {
		return func(f fixture, _ string) error { return f.Administer("boss").EditUser("author", edit) }
	}
	for name, c := range map[string]struct {
		meanwhile func(f fixture, token string) error
		want      store.ErrorKind
	}{
		"another save": {meanwhile: func(f fixture, _ string) error { return f.saveAsAdmin(retitle(1)) }},
		"a new token": {meanwhile: func(f fixture, _ string) error {
			_, err := f.Account("boss").AddToken("", 1)
			return err
		}},
		"a further grant": {meanwhile: editAuthor(func(u *store.User) { u.Grants = append(u.Grants, "/content/b") })},
		"the address is taken": {
			meanwhile: func(f fixture, _ string) error { return f.saveAsAdmin(set("/content/a/theirs", alias, "slow")) },
			want:      store.Forbidden,
		},
		"the grant is lost": {editAuthor(func(u *store.User) { u.Grants = []string{"/content/b"} }), store.Forbidden},
		"the role is lost":  {editAuthor(func(u *store.User) { u.Role = store.Viewer }), store.Forbidden},
		"disabled":          {editAuthor(func(u *store.User) { u.Disabled = true }), store.Unauthenticated},
		"the token is revoked": {
			meanwhile: func(f fixture, token string) error { return f.store.RevokeToken("author", store.CredentialID(token)) },
			want:      store.Unauthenticated,
		},
		"replaced by a namesake": {
			meanwhile: func(f fixture, _ string) error {
				if err := f.store.RemoveUser("author"); err != nil {
					return err
				}
				_, err := f.store.InviteUser(theAuthor())
				return err
			},
			want: store.Unauthenticated,
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				f, provider := openPausing(t)
				token, err := f.store.AddToken("author", "", 0)
				must(t, err)
				began := time.Now()
				provider.pause = func(judging int) {
					if judging == 1 {
						must(t, c.meanwhile(f, token))
					}
				}
				_, err = f.Apply(WithToken(t.Context(), token), "author", slowChange())
				if store.KindOf(err) != c.want || hasSlowChange(f.snapshot().Tree()) != (c.want == "") {
					t.Fatalf("got %v, want %q", err, c.want)
				}
				if waited := time.Since(began); waited > 0 {
					t.Errorf("somebody waited for %v", waited)
				}
			})
		})
	}
}

func TestASessionThatEndsWhileAChangeIsJudgedSavesNothing(t *testing.T) {
	for name, end := range map[string]func(s *store.Store, id string) error{
		"sign-out":       func(s *store.Store, id string) error { return s.EndSession(id) },
		"a new password": func(s *store.Store, _ string) error { return s.SetPassword("author", password) },
		"a reset": func(s *store.Store, _ string) error {
			_, err := s.ResetUser("author")
			return err
		},
		"expiry": func(*store.Store, string) error {
			time.Sleep(store.SessionLifetime)
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				f, provider := openPausing(t)
				id, err := f.store.StartSession("author")
				must(t, err)
				provider.pause = func(int) { must(t, end(f.store, id)) }
				_, err = f.Apply(WithSession(t.Context(), id), "author", slowChange())
				if store.KindOf(err) != store.Unauthenticated || hasSlowChange(f.snapshot().Tree()) {
					t.Fatalf("got %v, want that the session has ended", err)
				}
			})
		})
	}
}

func TestAChangeGetsThroughAStreamOfSaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, provider := openPausing(t)
		before := f.store.State().Revision
		var saves sync.WaitGroup
		provider.pause = func(judging int) {
			saves.Go(func() {
				if err := f.saveAsAdmin(retitle(judging)); err != nil {
					t.Error(err)
				}
			})
			time.Sleep(authorPriority / 2)
			_, err := f.Account("boss").AddToken("people do not wait even for priority", 1)
			must(t, err)
		}
		f.expect(t, "", "author", slowChange())
		saves.Wait()
		provider.wantJudgings(t, plainAttempts+1)
		if saved := f.store.State().Revision - before; saved != plainAttempts+2 {
			t.Errorf("%d changes were saved, want each of the admin's and the author's", saved)
		}
	})
}

func TestAVerySlowChangeHoldsUpOthersOnceAndBriefly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, provider := openPausing(t)
		began := time.Now()
		provider.pause = func(judging int) { must(t, f.saveAsAdmin(retitle(judging))) }
		_, err := f.Apply(t.Context(), "author", slowChange())
		if store.KindOf(err) != store.Conflict || hasSlowChange(f.snapshot().Tree()) {
			t.Fatalf("got %v, want a conflict", err)
		}
		provider.wantJudgings(t, maxAttempts)
		if waited := time.Since(began); waited > 2*authorPriority {
			t.Errorf("the admin waited for %v in all", waited)
		}
	})
}

func TestOneUsersChangesAreJudgedOneAtATime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, provider := openPausing(t)
		resume := make(chan struct{})
		provider.pause = func(int) { <-resume }
		dryRun := slowChange()
		dryRun.DryRun = true
		const changes = 5
		var requests sync.WaitGroup
		for range changes {
			requests.Go(func() {
				if _, err := f.Apply(t.Context(), "author", dryRun); err != nil {
					t.Error(err)
				}
			})
		}
		synctest.Wait()
		provider.wantJudgings(t, 1)
		must(t, f.saveAsAdmin(retitle(1)))

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := f.Apply(ctx, "author", dryRun); err == nil {
			t.Error("a change went past the queue")
		}
		close(resume)
		requests.Wait()
		provider.wantJudgings(t, changes)
	})
}

func TestOneOfManyAuthorsGetsAnAddress(t *testing.T) {
	const authors, rounds = 12, 4
	var users []store.User
	var pages []store.Op
	for i := range authors {
		path := fmt.Sprint("/content/a/page", i)
		users = append(users, store.User{Name: fmt.Sprint("author", i), Role: store.Author, Grants: []string{path}})
		pages = append(pages, page(path+"/jcr:content"))
	}
	f := open(t, users...)
	f.load(pages...)
	for round := range rounds {
		wanted := fmt.Sprint("wanted", round)
		kinds := make([]store.ErrorKind, authors)
		var racers sync.WaitGroup
		for i, user := range users {
			racers.Go(func() {
				_, err := f.Apply(t.Context(), user.Name, Change{Ops: ops(set(user.Grants[0], alias, wanted))})
				kinds[i] = store.KindOf(err)
			})
		}
		racers.Wait()
		slices.Sort(kinds)
		if kinds[0] != "" || kinds[1] != store.Forbidden || kinds[authors-1] != store.Forbidden {
			t.Fatalf("round %d: got %q, want one saved and the others forbidden", round, kinds)
		}
	}
}

func TestRacingChangesToOtherPagesAreAllSaved(t *testing.T) {
	const admins = 12
	var users []store.User
	for i := range admins {
		users = append(users, store.User{Name: fmt.Sprint("admin", i), Role: store.Admin})
	}
	f := open(t, users...)
	before := f.store.State().Revision
	var racers sync.WaitGroup
	for _, user := range users {
		racers.Go(func() {
			if _, err := f.Apply(t.Context(), user.Name, Change{Ops: ops(page("/content/b/" + user.Name))}); err != nil {
				t.Error(err)
			}
		})
	}
	racers.Wait()
	if saved := f.store.State().Revision - before; saved != admins {
		t.Errorf("%d changes were saved, want %d", saved, admins)
	}
}
