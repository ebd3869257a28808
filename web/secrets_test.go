package web

import (
	"archive/zip"
	"io/fs"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/testsite"
)

// unzipped returns a download as text, with the content of its files if it is an archive.
func unzipped(t *testing.T, download string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(download), int64(len(download)))
	if err != nil {
		return download
	}
	var text []byte
	for _, file := range archive.File {
		if strings.HasSuffix(file.Name, "/") {
			continue
		}
		content, err := fs.ReadFile(archive, file.Name)
		if err != nil {
			t.Fatal(err)
		}
		text = append(text, content...)
	}
	return string(text)
}

// storedHashes returns the keys and salts of the passwords in a data folder.
func storedHashes(t *testing.T, dir string) (parts []string) {
	t.Helper()
	file, err := os.ReadFile(filepath.Join(dir, "waymark.db"))
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`"salt":"([^"]+)","key":"([^"]+)"`).FindAllStringSubmatch(string(file), -1) {
		parts = append(parts, match[1:]...)
	}
	if len(parts) == 0 {
		t.Fatal("the store holds no hash to look for")
	}
	return parts
}

func TestNoExportPageMetricOrLogHoldsASecret(t *testing.T) {
	t.Parallel()
	var log strings.Builder
	dir := testsite.Folder(t)
	secrets, st := storedHashes(t, dir), testsite.Open(t, dir)
	p := policy.New(st)
	server, err := New(Config{Store: st, Policy: p, Log: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	site := &site{t: t, store: st, policy: p, server: server}

	admin, signedIn := site.as(""), newRequest(http.MethodGet, "/account", nil)
	admin.post("/sign-in", credentials("admin")).wantStatus(http.StatusSeeOther)
	admin.send(signedIn).wantStatus(http.StatusOK)
	token := admin.post("/account/tokens/add?days=7", nil).secret()
	link := strings.TrimPrefix(admin.post("/people/user/add?user=editor-de&role=author", nil).secret(), consoleOrigin)
	_, linkSecret, _ := strings.Cut(link, "=")
	secrets = append(secrets, testsite.Password, url.QueryEscape(testsite.Password), token, linkSecret,
		site.consoleRequest(nil, signedIn).SessionID(), signedIn.Cookies()[0].Value, server.sections.signIn.SetUpToken)
	wantNone := func(place, text string) {
		t.Helper()
		for _, secret := range secrets {
			if strings.Contains(text, secret) {
				t.Errorf("%s holds the secret %q", place, secret)
			}
		}
	}

	for _, info := range format.ExportFormats() {
		download := admin.get("/transfer/download?format=" + string(info.Name)).wantStatus(http.StatusOK)
		wantNone(download.request, unzipped(t, download.body))
	}
	for _, rt := range expectedRoutes(t) {
		if rt.method == http.MethodGet {
			page := admin.get(rt.path + "?user=editor-de")
			wantNone(page.request, page.body)
		}
	}

	// Requests are logged when they fail, so each secret is sent to a closed store too.
	present := func() {
		site.as("").get(link)
		site.as("").post("/sign-in", credentials("viewer"))
		site.as("").post("/sign-in", credentials(testsite.Password))
		site.as("").get("/set-up?token=" + server.sections.signIn.SetUpToken)
		site.askAPI(token)
		admin.get("/account")
	}
	present()
	for _, path := range []string{"/metrics", "/api/v1/users", "/api/v1/account", "/api/v1/audit"} {
		r := newRequest(http.MethodGet, path, nil)
		r.Header.Set("Authorization", "Bearer "+token)
		wantNone(path, site.as("").send(r).wantStatus(http.StatusOK).body)
	}
	if err := st.Close(); err != nil {
		t.Fatal(err)
	}
	present()
	site.as("").post(link, typedTwice(testsite.Password))
	if !strings.Contains(log.String(), "/set-password") {
		t.Errorf("the failed use of the link is not in the log:\n%s", &log)
	}
	wantNone("the log", log.String())
}
