package main

import (
	"io"
	"os"

	"github.com/mattn/go-isatty"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A terminal is the standard streams: results go to out, all else to err.
type terminal struct {
	in       io.Reader
	out, err io.Writer
}

// A watchedWriter keeps its first error, so that results which are lost, as on
// a full disk, fail the command though no line of it checks.
type watchedWriter struct {
	to  io.Writer
	err error
}

func (w *watchedWriter) Write(p []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.to.Write(p)
	}
	return n, w.err
}

// isScreen reports whether a person is looking at what is written.
func isScreen(w io.Writer) bool {
	if watched, ok := w.(*watchedWriter); ok {
		w = watched.to
	}
	file, ok := w.(*os.File)
	return ok && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}

// asUTF8 heeds a byte order mark, since Windows tools write UTF-16.
func asUTF8(text io.Reader) io.Reader {
	return transform.NewReader(text, unicode.BOMOverride(transform.Nop))
}
