package web

import (
	"net/http"
	"net/url"
	"regexp"
	"testing"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestAccountPassword(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	here, elsewhere, form := site.as("viewer"), site.as("viewer"), typedTwice(" a new one ")
	form.Set("current", "a wrong one")
	here.post("/account/password", form).wantStatus(http.StatusUnprocessableEntity).wantText("not your present password")
	form.Set("current", testsite.Password)
	here.post("/account/password", form).follow().wantText("Your password is changed")
	elsewhere.get("/account").follow().wantText("Sign in")
	elsewhere.post("/sign-in?name=viewer", typedTwice(" a new one ")).wantStatus(http.StatusSeeOther)
	for range signInsPerNameAndAddress {
		here.post("/account/password", form)
	}
	here.post("/account/password", form).wantStatus(http.StatusTooManyRequests)
}

func TestAccountSessionsAndTokens(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	here, elsewhere, other := site.as("viewer"), site.as("viewer"), site.as("author")
	session := url.Values{"id": regexp.MustCompile(`name="id" value="(\w+)"`).FindStringSubmatch(here.get("/account").body)[1:]}
	other.post("/account/sessions/end", session).wantStatus(http.StatusNotFound)
	here.post("/account/sessions/end", session).follow().wantText("This browser").wantNoText("End this session")
	elsewhere.get("/account").follow().wantText("Sign in")

	const label = `<script>"x"</script>`
	here.post("/account/tokens/add?days=0", nil).wantStatus(http.StatusUnprocessableEntity).wantText("1 to 365 days")
	for revoker, href := range map[*client]string{here: "/account/tokens/revoke?id=", site.as("admin"): "/people/user/revoke-token?user=viewer&id="} {
		token := here.post("/account/tokens/add?days=7", url.Values{"label": {label}}).secret()
		here.get("/account").wantText(label, "Expires").wantNoText(token)
		other.post("/account/tokens/revoke?id="+store.CredentialID(token), nil).wantStatus(http.StatusNotFound)
		site.askAPI(token).wantStatus(http.StatusOK)
		revoker.post(href+store.CredentialID(token), nil).follow().wantText("revoked")
		site.askAPI(token).wantStatus(http.StatusUnauthorized)
	}
}
