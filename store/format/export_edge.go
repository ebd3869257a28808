package format

import (
	"io"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/edge"
)

// writeEdge writes a file for a server that stands in front of the site.
func (e *exporter) writeEdge(write func(io.Writer, *resolver.Resolver) ([]edge.Note, error)) error {
	notes, err := write(e.w, e.engine)
	for _, note := range notes {
		severity := Info
		if note.Warning {
			severity = Warning
		}
		e.addNote(note.Path, severity, "%s", note.Message)
	}
	return err
}
