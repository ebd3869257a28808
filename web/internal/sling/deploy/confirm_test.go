package deploy

import (
	"net/http"
	"testing"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/pull"
	"github.com/waymark/waymark/web/internal/slingtest"
	"github.com/waymark/waymark/web/internal/testsite"
)

func (f *fixture) deployImpatiently() Result {
	f.Helper()
	result, err := Run(f.Context(), f.store, f.client, Options{Patience: 3 * time.Second})
	f.must(err)
	return result
}

func TestAURLThatDiffersCountsOnlyAgainstItsOwnChange(t *testing.T) {
	f := newFixture(t)
	f.sling.Load(host, `{"longer": {"jcr:primaryType": "sling:Mapping", "sling:match": "(taken|and-more)$", "sling:redirect": "http://o.test/theirs"}}`)
	f.edit(redirect(host+"/taken", "taken$", "http://o.test/ours"), testsite.Set(pageB, resolver.PropAlias, "second"))
	result := f.deployImpatiently()
	f.wantStatus(result, host+"/taken", NotLive, "http://o.test/theirs")
	f.wantStatus(result, pageB, Live, "")

	f.edit(redirect(host+"/new", "new$", "http://o.test/new"))
	result = f.deploy()
	f.wantStatus(result, host+"/taken", NotLive, "http://o.test/theirs")
	f.wantStatus(result, host+"/new", Live, "")

	f.pull() // It brings the rule that explains the difference.
	f.wantStatus(f.deployAll(), host+"/taken", Live, "")
}

func TestAPullWithForceStopsTheAsking(t *testing.T) {
	f := newFixture(t)
	f.sling.Load(host, `{"longer": {"jcr:primaryType": "sling:Mapping", "sling:match": "(taken|and-more)$", "sling:redirect": "http://o.test/theirs"}}`)
	f.edit(redirect(host+"/taken", "taken$", "http://o.test/ours"))
	f.wantStatus(f.deployImpatiently(), host+"/taken", NotLive, "a pull with force")
	_, err := pull.Run(t.Context(), f.store, f.client, pull.Options{Force: true, Save: policy.New(f.store).Operate})
	if pending := f.pending(); err != nil || len(pending) > 0 {
		t.Errorf("pending: %+v, %v", pending, err)
	}
}

func TestWhatTheResolverLostInAMoveIsWrittenAgain(t *testing.T) {
	f := newFixture(t)
	f.sling.Load("/content/site/a", `{"child": {"jcr:primaryType": "cq:Page", "jcr:content": {"jcr:primaryType": "cq:PageContent", "jcr:title": "Child"}}}`)
	f.sling.Move("/content/site/a", "/content/site/d")
	f.sling.Await("the resolver has lost the alias", func() bool { return f.title("/first") == "" })
	f.pull()
	f.wantStatus(Result{Changes: f.pending()}, "/content/site/d/jcr:content", NotLive, "was moved")
	f.deployAll()
	f.want("/first", f.title("/first"), "A")
	f.want("/gone", f.title("/gone"), "A")
	f.edit(testsite.Set("/content/site/d/child/jcr:content", resolver.PropAlias, "kid"))
	f.deployAll()
	f.want("/first/kid", f.title("/first/kid"), "Child")
}

func TestAPageThatIsDeletedThereAndEditedHereSaysWhatToDo(t *testing.T) {
	f := newFixture(t)
	f.edit(testsite.Set(pageB, resolver.PropAlias, "second"))
	f.sling.Delete("/content/site/b")
	state := f.pull().State
	f.must(state.KeepOurs(state.Conflicts[0].Item).Save(f.store))
	result := f.deploy()
	f.wantStatus(result, "/content/site/b", LeftOut, "or delete it here")
	f.want("ours", result.Changes[0].After, "the page; sling:alias second")
}

func TestAPageThatIsDeletedDuringTheDeployIsNotLive(t *testing.T) {
	f := newFixture(t)
	f.sling.Load("/content", `{"other": {"jcr:primaryType": "cq:Page", "jcr:content": {"jcr:primaryType": "cq:PageContent"}}}`)
	f.pull()
	f.edit(testsite.Set("/content/other/jcr:content", resolver.PropAlias, "stray"))
	f.proxy.Intercept(func(r *http.Request) slingtest.Fate {
		if r.URL.Path == "/etc/map" {
			f.sling.Delete("/content/other")
		}
		return slingtest.Forward
	})
	f.wantStatus(f.deployImpatiently(), "/content/other/jcr:content", NotLive, "moved or deleted")
}
