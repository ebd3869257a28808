package deploy

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/slingtest"
)

// The least rights for a pull, and what a deploy needs besides. Sling resolves aliases only for a user
// who can read the node "/", and checks the right to write against the name of the node, jcr:content.
const (
	pullRights = `
		allow jcr:read on / restriction(rep:glob)
		allow jcr:read on /content, /etc/map`
	ruleRights = `
		allow jcr:write,jcr:nodeTypeManagement on /etc/map`
	pageRights = `
		allow jcr:modifyProperties on /content restriction(rep:itemNames,jcr:content,sling:alias,sling:vanityPath,sling:vanityOrder,sling:redirect,sling:redirectStatus)`
)

// signInWith goes on as a user who has these rights, and no Felix console.
func (f *fixture) signInWith(user, rights string) {
	f.sling.RepoInit("create user " + user + " with password secret\nset ACL for " + user + rights + "\nend")
	f.signIn(user, "secret")
}

func TestTheLeastRightsSuffice(t *testing.T) {
	f := newFixture(t)
	f.signInWith("reader", pullRights)
	if result := f.pull(); len(result.Ops) > 0 || len(result.Notes) != 1 || !strings.Contains(result.Notes[0], "Felix console") {
		t.Errorf("the pull has the ops %+v, and the notes %q", result.Ops, result.Notes)
	}
	f.signInWith("deployer", pullRights+ruleRights+pageRights)
	f.edit(manyEdits()...)
	f.edit(redirect("/etc/map/http/b.test.80", "b.test.80", "http://o.test/b")) // The type of its folder has to change.
	f.deployAll()
	f.wantManyEdits()
}

// wantRefused expects the server to refuse the edits, and to stay as it was. They have to stay pending, with the reason.
func (f *fixture) wantRefused(text string) {
	f.Helper()
	changes := len(f.pending())
	_, err := Run(f.Context(), f.store, f.client, Options{})
	if !errors.Is(err, client.ErrRefused) || !strings.Contains(err.Error(), text) {
		f.Fatalf("got the error %v, want %q", err, text)
	}
	pending := f.pending()
	if len(pending) != changes {
		f.Errorf("%d changes were pending, and now these are: %+v", changes, pending)
	}
	f.wantStatus(Result{Changes: pending}, pageB, Held, text)
	f.want("the alias", f.sling.Read(pageA, 0).Props().Text(resolver.PropAlias), "first")
	f.want("the order", f.order(), "one two")
	if ops := f.pull().Ops; len(ops) > 0 {
		f.Errorf("a pull has the ops %+v", ops)
	}
}

func TestTooFewRightsLoseNothing(t *testing.T) {
	f := newFixture(t)
	f.edit(manyEdits()...)
	f.signIn("", "")
	if _, err := Run(t.Context(), f.store, f.client, Options{}); err == nil || !strings.Contains(err.Error(), "sign in with") {
		t.Errorf("without credentials it gives the error %v", err)
	}
	for user, rights := range map[string]string{"only-pages": pageRights, "only-rules": ruleRights} {
		f.signInWith(user, pullRights+rights)
		f.wantRefused("check its user's right to write")
	}
	f.signInWith("both", pullRights+ruleRights+pageRights)
	f.deployAll()
	f.wantManyEdits()
}

func TestWhatTheRepositoryRefusesLosesNothing(t *testing.T) {
	f := newFixture(t)
	f.edit(manyEdits()...)
	// No form of Waymark's is known to get a 500, so the proxy adds a field that does.
	f.proxy.Intercept(func(r *http.Request) slingtest.Fate {
		if r.Method == http.MethodPost {
			const field = "&/content/site/b/forbidden=1"
			r.Body = io.NopCloser(io.MultiReader(r.Body, strings.NewReader(field)))
			r.ContentLength += int64(len(field))
		}
		return slingtest.Forward
	})
	f.wantRefused("status 500")
	f.proxy.Restore()

	f.edit(redirect(host+"/dam:x", "x$", "http://o.test/x")) // This server lacks the namespace.
	f.wantRefused("status 409")
	f.edit(store.Delete{Path: host + "/dam:x"})
	f.deployAll()
	f.wantManyEdits()
}
