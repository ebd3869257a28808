package api

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/waymark/waymark/store"
)

// A stalledClient takes no byte until meanwhile has returned.
type stalledClient struct {
	http.ResponseWriter
	meanwhile func()
}

func (c stalledClient) Write(data []byte) (int, error) {
	c.meanwhile()
	return c.ResponseWriter.Write(data)
}

func TestBackupHoldsNoTransactionForItsClient(t *testing.T) {
	f, restored, temporary := newFixture(t), t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	request, response := httptest.NewRequest(http.MethodGet, "/api/v1/backup", nil), httptest.NewRecorder()
	request.Header.Set("Authorization", "Bearer "+f.tokens["admin"])
	// Closing waits for every transaction, so it would hang on one that waits for the client.
	f.server.Config.Handler.ServeHTTP(stalledClient{response, func() { must(t, f.store.Close()) }}, request)

	must(t, os.WriteFile(filepath.Join(restored, store.FileName), response.Body.Bytes(), 0o600))
	s, err := store.Open(restored, store.Options{MustExist: true})
	must(t, err)
	defer s.Close()
	must(t, s.Verify())
	equal(t, "revision", s.State().Revision, 1)
	left, err := os.ReadDir(temporary)
	must(t, err)
	equal(t, "temporary files", len(left), 0)
}
