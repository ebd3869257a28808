// Command screenshot writes the README's picture: the demo's console, tracing a
// URL, as Chromium draws it.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/waymark/waymark/cmd/internal/demo"
	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: screenshot URL FILE")
	}
	if err := run(context.Background(), os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, traced, file string) (err error) {
	dir, err := os.MkdirTemp("", "waymark-screenshot")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	db, err := store.Open(filepath.Join(dir, "data"), store.Options{})
	if err != nil {
		return err
	}
	defer db.Close()
	config := web.Config{Store: db, Policy: policy.New(db), Log: slog.New(slog.DiscardHandler)}
	signIns, err := demo.Prepare(ctx, db, config.Policy)
	if err != nil {
		return err
	}
	console, err := web.New(config)
	if err != nil {
		return err
	}
	defer console.Close()
	server := httptest.NewServer(signedIn(ctx, console, signIns[0]))
	defer server.Close()

	flags := strings.Fields(`--headless --disable-gpu --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --hide-scrollbars --window-size=1360,900`)
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	flags = append(flags, "--user-data-dir="+dir, "--screenshot="+file, server.URL+"/?url="+url.QueryEscape(traced))
	if output, err := exec.CommandContext(ctx, "chromium", flags...).CombinedOutput(); err != nil {
		return fmt.Errorf("chromium: %w\n%s", err, output)
	}
	return nil
}

// signedIn gives every request one user's session, since Chromium's command line
// cannot fill in a form.
func signedIn(ctx context.Context, console http.Handler, as demo.SignIn) http.Handler {
	form := url.Values{"name": {as.User.Name}, "password": {as.Password}}
	signIn := httptest.NewRequestWithContext(ctx, http.MethodPost, "/sign-in", strings.NewReader(form.Encode()))
	signIn.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	answer := httptest.NewRecorder()
	console.ServeHTTP(answer, signIn)
	cookies := answer.Result().Cookies()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for _, cookie := range cookies {
			r.AddCookie(cookie)
		}
		console.ServeHTTP(w, r)
	})
}
