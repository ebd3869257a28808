package main

import (
	"io"
	"os"

	"github.com/mattn/go-isatty"
)

// A terminal is the standard streams: results go to out, all else to err.
type terminal struct {
	in       io.Reader
	out, err io.Writer
}

// A stickyWriter keeps its first error. Commands need not check each line that they print:
// run looks at the error afterwards, so results that are lost, as on a full disk, still
// fail the command.
type stickyWriter struct {
	to  io.Writer
	err error
}

func (w *stickyWriter) Write(p []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.to.Write(p)
	}
	return n, w.err
}

// isScreen reports whether w is a terminal, as opposed to a file or a pipe.
func isScreen(w io.Writer) bool {
	if sticky, ok := w.(*stickyWriter); ok {
		w = sticky.to
	}
	file, ok := w.(*os.File)
	return ok && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}
