package web

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/gorilla/sessions"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/forwarded"
)

const (
	sessionCookie = "waymark-session"
	flashCookie   = "waymark-flash"
	cookieField   = "v"

	flashLifetime = time.Minute
	maxFlashBytes = 1000 // Encoded, this stays within a cookie's 4096 bytes.
)

// cookies reads and writes signed cookies that each hold one string. The
// session's holds only an id: the session itself is in the store, where it can
// be revoked.
type cookies struct{ signed *sessions.CookieStore }

func newCookies(key []byte) cookies {
	signed := sessions.NewCookieStore(key)
	signed.MaxAge(int(store.SessionLifetime.Seconds()))
	return cookies{signed}
}

func (c cookies) sessionID(r *http.Request) string { return c.read(r, sessionCookie) }

func (c cookies) setSessionID(w http.ResponseWriter, r *http.Request, id string) error {
	return c.write(w, r, sessionCookie, id, store.SessionLifetime)
}

func (c cookies) setFlash(w http.ResponseWriter, r *http.Request, message string) error {
	if len(message) > maxFlashBytes {
		message = strings.ToValidUTF8(message[:maxFlashBytes], "") + "…"
	}
	return c.write(w, r, flashCookie, message, flashLifetime)
}

// takeFlash returns the waiting message, if any, and has the browser forget it.
func (c cookies) takeFlash(w http.ResponseWriter, r *http.Request) string {
	message := c.read(r, flashCookie)
	if message != "" {
		dropCookie(w, r, flashCookie)
	}
	return message
}

// read returns "" for a cookie that is absent, damaged or expired.
func (c cookies) read(r *http.Request, name string) string {
	cookie, err := c.signed.New(r, name)
	if err != nil {
		return ""
	}
	value, _ := cookie.Values[cookieField].(string)
	return value
}

func (c cookies) write(w http.ResponseWriter, r *http.Request, name, value string, lifetime time.Duration) error {
	cookie := sessions.NewSession(c.signed, name)
	cookie.Options = cookieOptions(r, lifetime)
	cookie.Values[cookieField] = value
	if err := cookie.Save(r, w); err != nil {
		return fmt.Errorf("set cookie %s: %w", name, err)
	}
	return nil
}

func dropCookie(w http.ResponseWriter, r *http.Request, name string) {
	http.SetCookie(w, sessions.NewCookie(name, "", cookieOptions(r, -time.Second)))
}

// cookieOptions asks for Secure only if the browser uses TLS: over plain HTTP a browser would drop the cookie.
func cookieOptions(r *http.Request, lifetime time.Duration) *sessions.Options {
	return &sessions.Options{
		Path:     "/",
		MaxAge:   int(lifetime.Seconds()),
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
		Secure:   forwarded.Of(r).Secure(),
	}
}
