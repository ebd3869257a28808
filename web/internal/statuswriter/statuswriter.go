// Package statuswriter records the status of an HTTP response.
package statuswriter

import (
	"bufio"
	"net"
	"net/http"
)

// A Writer records the status of a response. Handlers can still stream and
// take over the connection through it.
type Writer struct {
	http.ResponseWriter
	Status int // 0 until WriteHeader is called
}

// WriteHeader implements [http.ResponseWriter].
func (w *Writer) WriteHeader(status int) {
	w.Status = status
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap serves [http.ResponseController].
func (w *Writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// Flush implements [http.Flusher].
func (w *Writer) Flush() {
	_ = http.NewResponseController(w.ResponseWriter).Flush() // If it fails, so does the next write.
}

// Hijack implements [http.Hijacker].
func (w *Writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(w.ResponseWriter).Hijack()
}
