package api

import (
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

func TestPeopleOverHTTP(t *testing.T) {
	const edit = `{"ops":[{"op":"set","path":"/content/de/jcr:content","props":{"sling:alias":["start"]}}]}`
	f := newFixture(t)
	f.wantResponse(f.call("admin", "POST /api/v1/groups", `{"name":"de","grants":["/content/de"]}`), `{"name":"de","grants":["/content/de"],"members":[]}`)
	author := decode[userResponse](t, f.call("admin", "PATCH /api/v1/users/author", `{"groups":["de"]}`))
	equal(t, "groups and grants", [][]string{author.Groups, author.Grants}, [][]string{{"de"}, {"/content/en"}})
	f.wantResponse(f.call("author", "GET /api/v1/access?path=/content/de", ""),
		`{"read":true,"editUrls":true,"administer":false,"reason":"author is an author with a grant that covers this page.","grants":[{"path":"/content/de","group":"de"}]}`)
	equal(t, "granted", f.call("author", "POST /api/v1/changes", edit).status, http.StatusOK)
	f.wantResponse(f.call("admin", "PATCH /api/v1/groups/de", `{"grants":[]}`), `{"name":"de","grants":[],"members":["author"]}`)
	equal(t, "revoked", f.call("author", "POST /api/v1/changes", strings.Replace(edit, "start", "home", 1)).status, http.StatusForbidden)

	audit := decode[auditResponse](t, f.call("admin", "GET /api/v1/audit?group=de&limit=1", ""))
	equal(t, "changes", audit.Entries[0].Changes, []store.AuditField{{Field: "grants", Before: []string{"/content/de"}}})
	equal(t, "next", audit.NextOffset, 1)

	f.wantProblem(f.call("admin", "PATCH /api/v1/users/admin", `{"disabled":true}`), http.StatusConflict, "last admin")
	f.wantProblem(f.call("admin", "PATCH /api/v1/users/author", `{"role":"admin","grants":"/a"}`), http.StatusUnprocessableEntity, "a list of paths")
	f.wantProblem(f.call("admin", "DELETE /api/v1/users/author?dryRun=true", ""), http.StatusUnprocessableEntity, "takes none")

	link := decode[passwordLinkResponse](t, f.call("admin", "POST /api/v1/users", `{"name":"editor-de","role":"author"}`)).Link
	user, err := f.store.LinkUser(strings.TrimPrefix(link, f.server.URL+SetPasswordPath("")))
	must(t, err)
	equal(t, "invited", user.Name, "editor-de")
}

func TestAGroupsClaimValuesOverHTTP(t *testing.T) {
	f := newFixture(t)
	f.wantResponse(f.call("admin", "POST /api/v1/groups", `{"name":"de","claimValues":["Web Editors","/de","/de"]}`),
		`{"name":"de","grants":[],"members":[],"claimValues":["/de","Web Editors"]}`)
	f.wantResponse(f.call("admin", "PATCH /api/v1/groups/de", `{"grants":["/content/de"]}`),
		`{"name":"de","grants":["/content/de"],"members":[],"claimValues":["/de","Web Editors"]}`)
	for body, want := range map[string]string{
		`{}`:                     "nothing to change",
		`{"claimValues":"/de"}`:  "a list of texts",
		`{"claimValues":[""]}`:   "is empty",
		`{"claimValues":["a "]}`: "ends with a space",
		`{"claimValues":["` + strings.Repeat("a", 1025) + `"]}`: "longer than 1024 bytes",
	} {
		f.wantProblem(f.call("admin", "PATCH /api/v1/groups/de", body), http.StatusUnprocessableEntity, want)
	}
	f.wantResponse(f.call("admin", "PATCH /api/v1/groups/de", `{"claimValues":[]}`), `{"name":"de","grants":["/content/de"],"members":[]}`)
	audit := decode[auditResponse](t, f.call("admin", "GET /api/v1/audit?group=de&limit=1", ""))
	equal(t, "changes", audit.Entries[0].Changes, []store.AuditField{{Field: "claimValues", Before: []string{"/de", "Web Editors"}}})
}

func TestOwnTokensAndSessionsOverHTTP(t *testing.T) {
	f := newFixture(t)
	made := decode[tokenResponse](t, f.call("viewer", "POST /api/v1/tokens", `{"label":"build","days":1}`))
	f.tokens["made"] = made.Token
	_, err := f.store.StartSession("viewer")
	must(t, err)
	account := decode[userResponse](t, f.call("made", "GET /api/v1/account", ""))
	equal(t, "newest token", account.Tokens[0].ID, made.ID)
	f.wantResponse(f.call("viewer", "DELETE /api/v1/sessions/"+account.Sessions[0].ID, ""), "{}")
	f.wantProblem(f.call("author", "DELETE /api/v1/tokens/"+made.ID+"?user=viewer", ""), http.StatusForbidden, "admin")
	f.wantResponse(f.call("viewer", "DELETE /api/v1/tokens/"+made.ID, ""), "{}")
	f.wantProblem(f.call("made", "GET /api/v1/account", ""), http.StatusUnauthorized, "unknown")
}
