package web

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/web/internal/openid"
	"github.com/waymark/waymark/web/internal/testprovider"
)

// wantFailure checks that a sign-on failed, and that only the log tells the cause.
func (s *signOnSite) wantFailure(r reply, cause string) {
	s.t.Helper()
	r.wantNoText(cause).wantTurnedAway(http.StatusBadGateway, "single sign-on did not work")
	if !strings.Contains(s.log.String(), cause) {
		s.t.Errorf("the log lacks %q: %s", cause, &s.log)
	}
}

func TestSignOnRefusesBadTokens(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		script script
		cause  string
	}{
		"another nonce":     {script{Claims: claims{"nonce": "other"}}, "wrong nonce"},
		"no nonce":          {script{Claims: claims{"nonce": nil}}, "wrong nonce"},
		"another issuer":    {script{Claims: claims{"iss": "https://other.test"}}, "different provider"},
		"another audience":  {script{Claims: claims{"aud": "other"}}, "expected audience"},
		"another party":     {script{Claims: claims{"aud": []string{testprovider.ClientID, "other"}, "azp": "other"}}, "issued to the client"},
		"a second audience": {script{Claims: claims{"aud": []string{testprovider.ClientID, "other"}}}, "other audiences"},
		"no time of issue":  {script{Claims: claims{"iat": nil}}, "no time of issue"},
		"expired":           {script{Claims: claims{"exp": time.Now().Add(-time.Minute).Unix()}}, "expired"},
		"no subject":        {script{Claims: claims{"sub": ""}}, "no subject"},
		"odd groups":        {script{Claims: claims{"groups": 7}}, "neither text nor a list"},
		"another key":       {script{WrongKey: true}, "signature"},
		"no token":          {script{NoIDToken: true}, "no ID token"},
		"an error":          {script{Error: "invalid_scope"}, "invalid_scope"},
	} {
		t.Run(name, func(t *testing.T) {
			site := newSignOnSite(t)
			people := site.store.People()
			site.provider.Play(c.script)
			site.wantFailure(site.as("").signOn(""), c.cause)
			if site.store.People() != people {
				t.Error("the people changed")
			}
		})
	}
}

func TestDeniedSignOnKeepsItsDestination(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	site.provider.Play(script{Error: "access_denied"})
	answer := site.as("").signOn("/history")
	answer.wantTurnedAway(http.StatusForbidden, "was cancelled")
	if !strings.Contains(answer.body, `href="/sign-in/sso?next=%2Fhistory"`) {
		t.Errorf("a second try does not lead to /history:\n%s", answer.body)
	}
}

func TestAnswerCountsOnceAndInItsOwnBrowser(t *testing.T) {
	t.Parallel()
	const stale = "start it again"
	site := newSignOnSite(t)
	own, other := site.as(""), site.as("")
	answer := own.visitProvider("").RequestURI()
	other.get(answer).wantTurnedAway(http.StatusForbidden, stale)
	other.get(SignOnCallbackPath).wantTurnedAway(http.StatusForbidden, stale)
	own.get(other.visitProvider("").RequestURI()).wantTurnedAway(http.StatusForbidden, stale)

	earlier := own.copied()
	own.get(answer).follow().wantText("Sign out")
	own.get(answer).wantStatus(http.StatusForbidden).wantText(stale)
	site.wantFailure(earlier.get(answer), "invalid_grant")
}

func TestCodeOfAnotherAttemptFailsPKCE(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	c := site.as("")
	answer := c.visitProvider("").Query()
	answer.Set("code", site.as("").visitProvider("").Query().Get("code"))
	site.wantFailure(c.get(SignOnCallbackPath+"?"+answer.Encode()), "invalid_grant")
}

func TestAttemptExpiresEvenIfItsCookieStays(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	c := site.as("")
	w, r := httptest.NewRecorder(), newRequest(http.MethodGet, c.visitProvider("").RequestURI(), nil)
	r.AddCookie(c.jar.Cookies(r.URL)[0])
	const cookieName = "waymark-sign-on"
	cookies := site.consoleRequest(w, r)
	var pending struct{ Attempt openid.Attempt }
	if err := json.Unmarshal([]byte(cookies.SignedCookie(cookieName)), &pending); err != nil {
		t.Fatal(err)
	}
	if left := time.Until(pending.Attempt.Expires); left <= 0 || left > 10*time.Minute {
		t.Fatalf("the attempt has %v left", left)
	}
	pending.Attempt.Expires = time.Now().Add(-time.Second)
	expired, err := json.Marshal(pending)
	if err != nil {
		t.Fatal(err)
	}
	if err := cookies.SetSignedCookie(cookieName, string(expired), time.Hour); err != nil {
		t.Fatal(err)
	}
	c.jar.SetCookies(r.URL, w.Result().Cookies())
	c.get(r.URL.RequestURI()).wantTurnedAway(http.StatusForbidden, "has expired")
}

func TestWrongClientSecretStaysOutOfTheLog(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	config := signOnAt(site.provider)
	config.ClientSecret = "mistyped"
	site.use(config)
	site.wantFailure(site.signOnWith(nil).wantNoText("mistyped"), "invalid_client")
	if strings.Contains(site.log.String(), "mistyped") {
		t.Errorf("the log has the secret: %s", &site.log)
	}
}

func TestPasswordsWorkWhileTheProviderIsDown(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	site.provider.Play(script{Down: true})
	site.use(signOnAt(site.provider))
	site.wantFailure(site.as("").get(signOnPath), "503 Service Unavailable")
	site.as("").post("/sign-in", credentials("admin")).follow().wantText("Sign out")
	site.signOnWith(nil).follow().wantText("Sign out")
}

func TestSignOnIsOffWithoutAnIssuer(t *testing.T) {
	t.Parallel()
	c := newSite(t).as("")
	c.get("/sign-in").wantNoText("single sign-on")
	c.get(signOnPath).wantStatus(http.StatusNotFound)
	c.get(SignOnCallbackPath).wantStatus(http.StatusNotFound)
}
