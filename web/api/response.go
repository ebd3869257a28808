package api

import (
	"bytes"
	"encoding/json"
	"net/http"
)

// The media types of responses.
const (
	jsonType    = "application/json"
	problemType = "application/problem+json"
)

// emptyResponse is the response to a removal.
type emptyResponse struct{}

// writeJSON sends a body with status 200.
func writeJSON[T any](w http.ResponseWriter, body T) error {
	return writeBody(w, http.StatusOK, jsonType, body)
}

// writeBody sends a body as JSON. It sends nothing if that cannot be encoded.
func writeBody[T any](w http.ResponseWriter, status int, contentType string, body T) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(body); err != nil {
		return err
	}
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = encoded.WriteTo(w) // A client that has left cannot be told.
	return nil
}

// nonNil returns a copy of items that encodes as [], not as null, if it is empty.
func nonNil[T any](items []T) []T { return append([]T{}, items...) }
