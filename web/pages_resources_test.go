package web

import (
	"net/http"
	"net/url"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/provider"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

const typedPage = "/content/acme/de/jobs"

// newMountedSite adds files at /content/dam/files, and a type to typedPage.
func newMountedSite(t *testing.T) *site {
	t.Helper()
	files := provider.Files(fstest.MapFS{"logo.png": {}, "docs/terms.pdf": {}})
	site := siteOver(t, testsite.Open(t, testsite.Folder(t), resolver.WithProvider("/content/dam/files", "assets", files)))
	site.change(
		testsite.Set(typedPage+"/jcr:content", resolver.PropResourceType, "acme/list"),
		testsite.Set("/apps/acme/list", resolver.PropResourceSuperType, "acme/page"),
		testsite.Set("/apps/acme/page"), testsite.Set("/libs/acme/page"),
	)
	return site
}

func TestMountedNodesShowAndAreReadOnly(t *testing.T) {
	t.Parallel()
	const logo = "/content/dam/files/logo.png"
	site := newMountedSite(t)
	c := site.as("admin")
	c.get("/pages").wantText("dam")
	c.get("/pages?path=/content/dam").wantText("only leads to a mount", "files from assets 2 pages below")
	c.get("/pages?path="+logo).wantText("the provider assets", "image/png", "nt/file").wantNoText("Move or rename")
	c.get("/?url=http://localhost"+logo).wantText("Type nt/file", "Provider assets")
	c.get("/?url=" + logo).wantText("Provider assets")
	c.get("/pages/search?type=nt:file").wantText("2 pages found", "terms.pdf")

	token, err := site.store.AddToken("viewer", "", 0)
	if err != nil {
		t.Fatal(err)
	}
	r := newRequest(http.MethodGet, "/api/v1/nodes/content/dam", nil)
	r.Header.Set("Authorization", "Bearer "+token)
	c.send(r).wantText(`"path":"/content/dam/files","provider":"assets","childCount":2`)

	for _, op := range []store.Op{
		testsite.Set(logo, "a", "b"), testsite.Set(logo + "/jcr:content"), store.Delete{Path: logo}, store.Move{Path: typedPage, To: logo},
	} {
		if _, err := site.policy.Apply(t.Context(), "admin", policy.Change{Ops: []store.Op{op}, Force: true}); store.KindOf(err) != store.Forbidden {
			t.Errorf("%+v: got %v, want a refusal", op, err)
		}
	}
}

func TestTypesShowOnThePageAndInTheTrace(t *testing.T) {
	t.Parallel()
	site := newMountedSite(t)
	c := site.as("viewer")
	const page, try = "/pages?path=" + typedPage, "/?url=https://www.example.de/jobs.html"
	c.get(page).wantText("/apps/acme/page overrides /libs/acme/page", resolver.DefaultType)
	c.get(try).wantText("Type acme/list", "defined at /apps/acme/page, which overrides /libs/acme/page")
	c.get("/pages/search?type=acme/page").wantText("2 pages found", "Stellen", "/apps/acme/list")
	site.change(testsite.Set("/apps/acme/page", resolver.PropResourceSuperType, "acme/list"))
	for _, href := range []string{page, try} {
		c.get(href).wantText("cycle: acme/list → acme/page → acme/list")
	}
}

func TestEditingARawProperty(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(testsite.Set(typedPage, "text", "\na\r\nb", "other", "x"))
	c := site.as("admin")
	const proposed = "/pages/properties/review?path=" + typedPage + "&"
	for query, want := range map[string]string{
		"name=n&type=Long&value=1.5":         "enter a whole number",
		"name=n&type=Long&value=1&value=2":   "exactly one value",
		"was=text&name=other&type=String":    "already",
		"name=a/b&type=String&value=x":       "cannot name a property",
		"was=text&name=text&type=Date&value": "exactly one value",
	} {
		c.post(proposed+query, nil).wantStatus(http.StatusUnprocessableEntity).wantText(want)
	}
	before := site.revision()
	c.get(proposed + "name=n&type=Long&list=on&value=1").wantText("n not set Long list [1]")
	if site.revision() != before {
		t.Error("the preview saved the change")
	}
	for _, query := range []string{
		"name=n&type=Long&list=on&value=1&value=&value=2", "was=other&remove",
		"was=text&name=body&type=String&value=" + url.QueryEscape("a\r\nb"),
	} {
		c.post(proposed+query, nil).follow().wantText("Saved.")
	}
	want := resolver.NewProps(map[string]resolver.Value{
		"body": resolver.Text("\na\r\nb"), "n": {Type: resolver.TypeLong, List: true, Items: []string{"1", "2"}},
	})
	if got := site.store.State().Snapshot.Tree().Node(typedPage).Props(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
