package remote

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
)

// Backup downloads a copy of the store, and writes it only if it arrived whole.
func (s *Server) Backup(ctx context.Context, w io.Writer) error {
	request, err := s.newRequest(ctx, http.MethodGet, "backup", nil, nil)
	if err != nil {
		return err
	}
	var file []byte
	var digest string
	err = s.send(request, func(header http.Header, body []byte) bool {
		file = body
		digest = header.Get("Content-Digest")
		return digest != ""
	})
	if err != nil {
		return err
	}
	sum := sha256.Sum256(file)
	if digest != "sha-256=:"+base64.StdEncoding.EncodeToString(sum[:])+":" {
		return fmt.Errorf("the backup from %s was altered on the way: try again", s.base.Redacted())
	}
	_, err = w.Write(file)
	return err
}
