package api

import (
	"context"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

const companyURL = "https://www.example.com/company.html"

// expectCompany saves the check that the about page keeps its alias.
func (f *fixture) expectCompany() {
	f.t.Helper()
	c := check.Check{URL: companyURL, Expect: "/content/en/about"}
	_, err := f.store.Commit(f.t.Context(), store.Change{Ops: []store.Op{store.Set{Path: c.Path(), Props: c.Props()}}}, nil)
	must(f.t, err)
}

func TestChangeWithoutEffects(t *testing.T) {
	f := newFixture(t)
	f.wantResponse(f.call("admin", postChanges, `{"ops": [{"op": "set", "path": "/content", "props": {"a": 1}}]}`),
		`{"revision":2,"changed":true,"dryRun":false,"findings":[],"findingsGone":[],"failedChecks":[],"needsForce":false,`+
			`"impact":{"broken":0,"retargeted":0,"linksChanged":0,"rows":[],"partial":false}}`)
}

func TestChangeThatNeedsForce(t *testing.T) {
	const ops = `"ops": [{"op": "set", "path": "/content/en/about/jcr:content", "props": {"sling:alias": "jobs"}}]}`
	f := newFixture(t)
	f.expectCompany()
	want := decode[changeResponse](t, f.call("admin", postChanges, `{"dryRun": true, `+ops)).changeEffects
	if !want.NeedsForce || len(want.Findings) == 0 || len(want.FailedChecks) != 1 || want.Impact.Broken == 0 || len(want.Impact.Rows) == 0 {
		t.Fatalf("the dry run says %+v", want)
	}
	equal(t, "finding", want.Findings[0].Code, lint.AliasConflict)

	refused := f.call("admin", postChanges, "{"+ops)
	f.wantProblem(refused, http.StatusConflict, companyURL)
	equal(t, "refused", decode[changeEffects](t, refused), want)
	equal(t, "forced", decode[changeEffects](t, f.call("admin", postChanges, `{"force": true, `+ops)), want)

	fixed := f.call("admin", postChanges, `{"ops": [{"op": "set", "path": "/content/en/about/jcr:content", "props": {"sling:alias": "company"}}]}`)
	equal(t, "gone", decode[changeEffects](t, fixed).FindingsGone, want.Findings)
}

func TestSavedChangeOutlivesItsComparison(t *testing.T) {
	f := newFixture(t)
	ctx, cancel := context.WithCancel(t.Context())
	outcome, err := policy.New(f.store).Apply(ctx, "admin", policy.Change{Ops: []store.Op{store.Delete{Path: "/content/en/jobs"}}})
	must(t, err)
	cancel()
	w := httptest.NewRecorder()
	must(t, (&server{store: f.store}).writeOutcome(ctx, w, changeResult{Outcome: outcome}, nil))
	response := decode[changeResponse](t, reply{body: w.Body.String()})
	if w.Code != http.StatusOK || response.Revision != 2 || !response.Impact.Partial {
		t.Errorf("got %d %s", w.Code, w.Body)
	}
}

func TestRevertSaysWhatWorksAgain(t *testing.T) {
	f := newFixture(t)
	const deletion = `{"force": true, "ops": [{"op": "delete", "path": "/content/en/about"}]}`
	deleted := decode[changeResponse](t, f.call("admin", postChanges, deletion)).Impact
	reverted := decode[changeResponse](t, f.call("admin", "POST /api/v1/revisions/2/revert", `{"dryRun": true}`)).Impact
	if deleted.Broken == 0 || deleted.Restored != 0 {
		t.Fatalf("the deletion says %+v", deleted)
	}
	equal(t, "counts", []int{reverted.Total(), reverted.Restored}, []int{0, deleted.Broken})
	equal(t, "first URL", reverted.RestoredRows[0].Subject, deleted.Rows[0].Subject)
}

func TestImportThatFailsACheck(t *testing.T) {
	f := newFixture(t)
	f.expectCompany()
	const at = "?at=/content/en/about"
	form := formWith(`{"jcr:content": {"sling:alias": "firm"}}`)
	refused := f.upload("admin", at, form)
	f.wantProblem(refused, http.StatusConflict, companyURL)
	if got := decode[changeEffects](t, refused); !got.NeedsForce || len(got.FailedChecks) != 1 {
		t.Errorf("the refused says %+v", got)
	}
	equal(t, "forced", f.upload("admin", at+"&force=true", form).status, http.StatusOK)
	revision, err := f.store.Revision(3)
	must(t, err)
	equal(t, "recorded", revision.Forced, true)
}
