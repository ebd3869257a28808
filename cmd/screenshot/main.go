// Screenshot renews the manual's pictures: the demo's console, as Chromium draws it.
//
// Usage:
//
//	screenshot FOLDER
package main

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"time"

	"github.com/waymark/waymark/cmd/internal/demo"
	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: screenshot FOLDER")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(folder string) error {
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	defer cancel()
	data, err := os.MkdirTemp("", "waymark-screenshot")
	if err != nil {
		return err
	}
	defer os.RemoveAll(data)
	db, err := store.Open(data, store.Options{})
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
	server := httptest.NewServer(console)
	defer server.Close()

	tab, closeBrowser := openBrowser(ctx)
	defer closeBrowser()
	for _, user := range signIns {
		if err := signIn(tab, server.URL, user); err != nil {
			return fmt.Errorf("sign in as %s: %w", user.User.Name, err)
		}
		for _, p := range picturesOf(user.User.Role) {
			if err := p.take(tab, server.URL, filepath.Join(folder, p.name+".png")); err != nil {
				return fmt.Errorf("picture %s: %w", p.name, err)
			}
		}
	}
	return nil
}
