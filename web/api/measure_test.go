package api

import (
	"io"
	"net/http/httptest"
	"runtime"
	"strings"
)

// A countingReader counts the bytes that are taken from it.
type countingReader struct {
	io.Reader
	count int
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count += n
	return n, err
}

// measure answers a request of unknown length. It counts all the memory that is
// allocated, which is more than is ever in use at once.
func (f *fixture) measure(user, line, body string) (got reply, read, allocated int) {
	method, target, _ := strings.Cut(line, " ")
	reader := &countingReader{Reader: strings.NewReader(body)}
	request := httptest.NewRequestWithContext(f.t.Context(), method, target, reader)
	request.Header.Set("Authorization", "Bearer "+f.tokens[user])
	w := httptest.NewRecorder()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f.mux.ServeHTTP(w, request)
	runtime.ReadMemStats(&after)
	got = reply{w.Code, w.Header(), w.Body.String()}
	f.conform(request, got)
	return got, reader.count, int(after.TotalAlloc - before.TotalAlloc)
}
