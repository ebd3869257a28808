package api

import (
	"crypto/sha256"
	"encoding/base64"
	"io"
	"net/http"
	"os"
	"strconv"

	"github.com/waymark/waymark/store"
)

// getBackup sends the store by way of a private temporary file, so that no
// transaction waits for the client.
func (s *server) getBackup(w http.ResponseWriter, r *http.Request, caller store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	file, err := os.CreateTemp("", "waymark-backup-")
	if err != nil {
		return err
	}
	// An open file with no name is not left behind even by a crash. Windows
	// refuses this, so there the file is removed once it is closed.
	if err := os.Remove(file.Name()); err != nil {
		defer os.Remove(file.Name())
	}
	defer file.Close()
	if err := s.store.Backup(file); err != nil {
		return err
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	digest := sha256.New()
	if _, err := io.Copy(digest, io.NewSectionReader(file, 0, info.Size())); err != nil {
		return err
	}
	s.log.InfoContext(r.Context(), "sending a backup", "user", caller.Name, "bytes", info.Size())
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", "attachment; filename=waymark-backup.db")
	w.Header().Set("Content-Length", strconv.FormatInt(info.Size(), 10))
	w.Header().Set("Content-Digest", "sha-256=:"+base64.StdEncoding.EncodeToString(digest.Sum(nil))+":")
	_, _ = io.Copy(w, io.NewSectionReader(file, 0, info.Size())) // The client sees that it is cut short.
	return nil
}
