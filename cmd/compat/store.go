package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
)

const samplePassword = "compat-sample-password"

// A sample is a store that a release has written, and what it takes to use it.
// store/testdata covers the buckets that only a gateway or a provider fills.
type sample struct {
	data     string
	token    string                 // an admin's
	sessions map[string]http.Header // by role

	exportBefore, exportAfter string // JSON files, from before and after the sample's edits
	consoleRoutes             []string
}

// sampleEdits returns requests, each with its body, that use every kind of op.
func sampleEdits() [][2]string {
	return [][2]string{
		{"POST /api/v1/changes", `{"message": "Über", "ops": [
			{"op": "set", "path": "/content/acme/de/new", "props": {"sling:alias": ["neu", "ü"], "n": -7, "b": true}},
			{"op": "order", "path": "/content/acme", "names": ["fr", "de", "en"]}]}`},
		{"POST /api/v1/changes", `{"force": true, "ops": [
			{"op": "move", "path": "/content/acme/de/products", "to": "/content/acme/de/goods"},
			{"op": "delete", "path": "/content/acme/fr"}]}`},
		{"POST /api/v1/revisions/2/revert", `{"force": true}`},
		{"POST /api/v1/groups", `{"name": "german", "grants": ["/content/acme/de"]}`},
		{"POST /api/v1/users", `{"name": "invited", "role": "author", "groups": ["german"]}`},
	}
}

func newSample(ctx context.Context, release *version) (*sample, error) {
	s := &sample{
		data:         filepath.Join(release.scratch, "sample"),
		sessions:     map[string]http.Header{},
		exportBefore: filepath.Join(release.scratch, "before.json"),
		exportAfter:  filepath.Join(release.scratch, "after.json"),
	}
	demo, err := serve(ctx, release, s.data, "", "--demo")
	if err != nil {
		return nil, err
	}
	_, err = demo.send(ctx, "GET /healthz", nil, "") // It serves once the demo is saved.
	demo.stop()
	if err != nil {
		return nil, err
	}
	if err := s.addUsers(ctx, release); err != nil {
		return nil, err
	}
	if err := s.export(ctx, release, s.exportBefore); err != nil {
		return nil, err
	}
	if err := s.edit(ctx, release); err != nil {
		return nil, err
	}
	if err := s.export(ctx, release, s.exportAfter); err != nil {
		return nil, err
	}
	s.consoleRoutes, err = release.consoleRoutes(ctx)
	return s, err
}

func sampleRoles() []string { return []string{"viewer", "author", "admin"} }

func (s *sample) addUsers(ctx context.Context, release *version) error {
	for _, role := range sampleRoles() {
		add := release.command(ctx, "user", "add", "sample-"+role, "--role", role, "--password-stdin", "--data", s.data)
		add.Stdin = strings.NewReader(samplePassword)
		if _, err := output(add); err != nil {
			return err
		}
	}
	token, err := release.run(ctx, "token", "add", "sample-admin", "--data", s.data)
	s.token = strings.TrimSpace(token)
	return err
}

func (s *sample) export(ctx context.Context, release *version, file string) error {
	_, err := release.run(ctx, "export", "--data", s.data, "--format", "json", "--output", file)
	return err
}

func (s *sample) edit(ctx context.Context, release *version) error {
	server, err := serve(ctx, release, s.data, s.token)
	if err != nil {
		return err
	}
	defer server.stop()
	for _, edit := range sampleEdits() {
		if _, err := server.callAPI(ctx, edit[0], edit[1]); err != nil {
			return err
		}
	}
	for _, role := range sampleRoles() {
		if s.sessions[role], err = server.signIn(ctx, "sample-"+role); err != nil {
			return err
		}
	}
	return nil
}

// copyFor returns a fresh copy of the data folder, since opening it may migrate it.
func (s *sample) copyFor(v *version) (string, error) {
	data, err := os.MkdirTemp(v.scratch, "data")
	if err != nil {
		return "", err
	}
	return data, os.CopyFS(data, os.DirFS(s.data))
}

func (s *sample) serveCopy(ctx context.Context, v *version) (*server, error) {
	data, err := s.copyFor(v)
	if err != nil {
		return nil, err
	}
	return serve(ctx, v, data, s.token)
}

// storePromises lists every value that a version reads back from the sample.
func storePromises(ctx context.Context, v *version, s *sample) ([]promise, error) {
	data, err := s.copyFor(v)
	if err != nil {
		return nil, err
	}
	if _, err := v.run(ctx, "verify", "--data", data); err != nil {
		return nil, err
	}
	tree, err := v.run(ctx, "export", "--data", data, "--format", "json")
	if err != nil {
		return nil, err
	}
	// Leaves do not show the order of children, and the digest does.
	promises := []promise{promisef("the stored tree exports with the SHA-256 %x", sha256.Sum256([]byte(tree)))}

	server, err := serve(ctx, v, data, s.token)
	if err != nil {
		return nil, err
	}
	defer server.stop()
	paths := []string{"revisions", "users", "groups", "audit", "environments"}
	for revision := 1; revision <= 4; revision++ {
		paths = append(paths, fmt.Sprintf("revisions/%d?limit=1000", revision))
	}
	for _, path := range paths {
		document, err := server.callAPI(ctx, "GET /api/v1/"+path, "")
		if err != nil {
			return nil, err
		}
		leaves, err := leavesOf(document)
		if err != nil {
			return nil, err
		}
		for _, leaf := range leaves {
			promises = append(promises, promisef("stored %s%s is %#v", path, leaf.path, leaf.value))
		}
	}
	_, err = server.signIn(ctx, "sample-author")
	return promises, err
}
